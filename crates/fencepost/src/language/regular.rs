//! Decides whether two right- or left-linear grammars agree, through their finite automata.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use crate::Result;
use crate::budget::Meter;
use crate::grammar::{Grammar, Rule};

#[derive(Default)]
struct Automaton {
    /// For each state, its edges. One without an atom reads nothing.
    edges: Vec<Vec<(Option<u32>, usize)>>,
    initial: Vec<usize>,
    /// For each grammar.
    accepting: Vec<Vec<usize>>,
}

impl Automaton {
    /// A state for each nonterminal, and one for where words end or, if left-linear, begin.
    fn add(&mut self, grammar: &Grammar, alphabet: &Alphabet) -> Option<()> {
        let is_bare = |symbols: &[crate::grammar::Symbol]| {
            symbols.iter().all(|symbol| symbol.terminal().is_some())
        };
        let all = |test: &dyn Fn(&Rule) -> bool| grammar.rules().iter().all(test);
        let is_right = all(&|rule| rule.right.split_last().is_none_or(|(_, rest)| is_bare(rest)));
        (is_right || all(&|rule| rule.right.split_first().is_none_or(|(_, rest)| is_bare(rest))))
            .then_some(())?;

        let (base, which) = (self.edges.len(), self.accepting.len());
        let edge = base + grammar.nonterminal_bound();
        self.edges.resize(edge + 1, Vec::new());
        for rule in grammar.rules() {
            let (own, other) = (
                base + rule.left.index(),
                rule.nonterminals().next().map_or(edge, |each| base + each.index()),
            );
            let (mut from, to) = if is_right { (own, other) } else { (other, own) };
            for terminal in rule.right.iter().filter_map(|symbol| symbol.terminal()) {
                let next = self.edges.len();
                self.edges.push(Vec::new());
                self.edges[from]
                    .extend(alphabet.atoms_of(which, terminal).map(|atom| (Some(atom), next)));
                from = next;
            }
            self.edges[from].push((None, to));
        }
        let starts = grammar.start().iter().map(|start| base + start.index()).collect();
        let (initial, accepting) =
            if is_right { (starts, vec![edge]) } else { (vec![edge], starts) };
        self.initial.extend(initial);
        self.accepting.push(accepting);
        Some(())
    }

    fn closure(&self, mut stack: Vec<usize>) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        while let Some(state) = stack.pop() {
            if seen.insert(state) {
                stack.extend(
                    self.edges[state].iter().filter(|edge| edge.0.is_none()).map(|edge| edge.1),
                );
            }
        }
        let mut states: Vec<usize> = seen.into_iter().collect();
        states.sort_unstable();
        states
    }
}

pub(super) enum Decision {
    NotLinear,
    Equivalent,
    /// The least word that only one grammar derives.
    Differ(Vec<u32>),
}

/// Searches the subsets of both automata's states, breadth first.
pub(super) fn decide(
    grammars: [&Grammar; 2],
    alphabet: &Alphabet,
    meter: &mut Meter,
) -> Result<Decision> {
    let mut automaton = Automaton::default();
    if grammars.iter().any(|grammar| automaton.add(grammar, alphabet).is_none()) {
        return Ok(Decision::NotLinear);
    }
    let mut subsets = vec![(automaton.closure(automaton.initial.clone()), None)];
    let mut seen = FxHashSet::from_iter([subsets[0].0.clone()]);
    for at in 0.. {
        let Some((states, came_from)) = subsets.get(at) else { break };
        let accepts = |which: usize| {
            automaton.accepting[which].iter().any(|state| states.binary_search(state).is_ok())
        };
        if accepts(0) != accepts(1) {
            let back =
                std::iter::successors(*came_from, |&(before, _): &(usize, u32)| subsets[before].1);
            return Ok(Decision::Differ(
                back.map(|(_, atom)| atom).collect::<Vec<_>>().into_iter().rev().collect(),
            ));
        }
        let mut moves: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for &(atom, to) in states.iter().flat_map(|&state| &automaton.edges[state]) {
            atom.into_iter().for_each(|atom| moves.entry(atom).or_default().push(to));
        }
        for (atom, targets) in moves {
            let next = automaton.closure(targets);
            meter.tick(next.len() * 8 + 32)?;
            if seen.insert(next.clone()) {
                meter.grow(next.len() * 16 + 160)?;
                subsets.push((next, Some((at, atom))));
            }
        }
    }
    Ok(Decision::Equivalent)
}
