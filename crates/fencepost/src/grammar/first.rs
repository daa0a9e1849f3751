//! FIRST and FOLLOW.

use std::ops::Range;

use super::{Grammar, Growth, Symbol};
use crate::Result;
use crate::budget::Meter;
use crate::support::graph::Components;
use crate::support::{BitSet, Lists};

/// Sets of lookaheads for each nonterminal. A lookahead is a part of a terminal, or [`Self::end`].
pub(crate) struct FirstFollow<'a> {
    /// The lookaheads that each terminal stands for.
    pub(crate) parts: &'a [Range<u32>],
    pub(crate) nullable: Growth,
    /// The end of the input, which comes after every other lookahead.
    pub(crate) end: usize,
    pub(crate) first: Vec<BitSet>,
    pub(crate) follow: Vec<BitSet>,
}

impl<'a> FirstFollow<'a> {
    pub(crate) fn of(
        grammar: &Grammar,
        parts: &'a [Range<u32>],
        meter: &mut Meter,
    ) -> Result<Self> {
        let bound = grammar.nonterminal_bound();
        let end = parts.iter().map(|part| part.end as usize).max().unwrap_or(0);
        meter.grow(2 * bound * (end / 8 + 40))?;
        let none = vec![BitSet::new(end + 1); bound];
        let mut sets = Self {
            parts,
            nullable: Growth::nullable(grammar),
            end,
            first: none.clone(),
            follow: none,
        };
        let merge = |mine: &mut BitSet, theirs: &BitSet| _ = mine.absorb(theirs);

        for rule in grammar.rules() {
            if let Some(&Symbol::Terminal(id)) =
                rule.right.iter().find(|&&symbol| !sets.nullable.has(symbol))
            {
                insert(&mut sets.first[rule.left.index()], &parts[id as usize]);
            }
        }
        let corners = grammar.left_corners(&sets.nullable);
        Components::of(&corners).gather(&corners, &mut sets.first, merge);

        // Only what a start symbol leads to can follow anything.
        let reachable = Growth::reachable(grammar);
        let mut ends = Vec::new();
        for &start in grammar.start() {
            sets.follow[start.index()].insert(end);
        }
        for rule in grammar
            .rules()
            .iter()
            .filter(|rule| reachable.contains(rule.left) && rule.nonterminals().next().is_some())
        {
            meter.tick(rule.right.len() * (end / 64 + 1))?;
            let (mut after, mut can_end) = (BitSet::new(end + 1), true);
            for &symbol in rule.right.iter().rev() {
                if let Some(nonterminal) = symbol.nonterminal() {
                    sets.follow[nonterminal.index()].absorb(&after);
                    ends.extend(can_end.then_some((nonterminal.0, rule.left.0)));
                }
                if !sets.nullable.has(symbol) {
                    (after, can_end) = (BitSet::new(end + 1), false);
                }
                sets.add_first(&mut after, &[symbol]);
            }
        }
        let ends = Lists::group(bound, ends);
        Components::of(&ends).gather(&ends, &mut sets.follow, merge);
        Ok(sets)
    }

    /// Adds FIRST of a sequence to a set, and says whether the sequence is nullable.
    pub(crate) fn add_first(&self, set: &mut BitSet, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| {
            match symbol {
                Symbol::Terminal(id) => insert(set, &self.parts[id as usize]),
                Symbol::Nonterminal(nonterminal) => {
                    _ = set.absorb(&self.first[nonterminal.index()])
                }
            }
            self.nullable.has(symbol)
        })
    }
}

fn insert(set: &mut BitSet, members: &Range<u32>) {
    members.clone().for_each(|member| set.insert(member as usize));
}
