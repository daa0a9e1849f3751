//! Words that are likely to show a fault, for grammars too large to try every length.
//!
//! Most faults lie in one rule, or where one rule is nested in another: a dangling else, a lost
//! precedence. So each rule is tried, then each such pair, and then derivations at random.

use oorandom::Rand64;
use rustc_hash::FxHashSet;

use super::alphabet::{size, token};
use super::contexts::Contexts;
use crate::Result;
use crate::budget::Meter;
use crate::grammar::{Grammar, Growth, Nonterminal, Rule, Symbol};
use crate::support::graph::Graph;

/// A word of some nonterminal.
pub(super) struct Probe {
    pub(super) left: Nonterminal,
    pub(super) tokens: Vec<String>,
}

/// A rule, and perhaps a place in it with another rule to put there. The length comes first.
type Nesting = (u64, u32, Option<(usize, u32)>);

pub(super) struct Probes<'a> {
    grammar: &'a Grammar,
    contexts: Contexts<'a>,
    lone_descendants: Graph,
    max_length: u64,
    /// How many batches of nestings have been made.
    batches: usize,
    /// The shortest last.
    waiting: Vec<Nesting>,
    tried: FxHashSet<(Nonterminal, Vec<u32>)>,
    random: Rand64,
}

const MOST_NESTINGS: usize = 500_000;
/// Shrinking a witness takes a parse for each of its spans.
const LONGEST: u64 = 200;

impl<'a> Probes<'a> {
    /// The grammar must be trimmed, with a token for each terminal.
    pub(super) fn new(grammar: &'a Grammar, max_length: usize) -> Self {
        let (lone_descendants, contexts) =
            (grammar.lone_descendants(&Growth::nullable(grammar)), Contexts::of(grammar));
        let (waiting, tried) = Default::default();
        Self {
            grammar,
            contexts,
            lone_descendants,
            max_length: max_length as u64,
            batches: 0,
            waiting,
            tried,
            random: Rand64::new(0),
        }
    }

    /// Whether the likeliest probes have all been given.
    pub(super) fn is_past_the_likeliest(&self) -> bool {
        self.batches > 2 || (self.batches == 2 && self.waiting.is_empty())
    }

    /// The next probe, or `None` if this try came to nothing new.
    pub(super) fn next(&mut self, meter: &mut Meter) -> Result<Option<Probe>> {
        meter.tick(200)?;
        if self.waiting.is_empty() && self.batches < 3 {
            self.waiting = self.nestings(meter)?;
            self.batches += 1;
            return Ok(None);
        }
        let is_random = self.waiting.is_empty();
        let Some((left, symbols)) =
            self.waiting.pop().map(|each| self.nested(each)).or_else(|| self.derivation())
        else {
            return Ok(None);
        };
        let length = self.contexts.length(&symbols);
        if length > LONGEST || length.saturating_add(self.contexts.around(left)) > self.max_length {
            return Ok(None);
        }
        let terminals: Vec<u32> = self.contexts.shortest.word(&symbols).collect();
        if !is_random && !self.tried.insert((left, terminals.clone())) {
            return Ok(None);
        }
        let spell = |terminal| {
            token(
                terminal,
                if is_random {
                    self.random.rand_range(0..size(terminal) as u64) as usize
                } else {
                    0
                },
            )
        };
        Ok(Some(Probe {
            left,
            tokens: terminals.into_iter().map(|id| self.grammar.terminal(id)).map(spell).collect(),
        }))
    }

    /// A word of the language that holds the probe.
    pub(super) fn in_context(&self, probe: Probe) -> Vec<String> {
        let [before, after] = self
            .contexts
            .of_word(probe.left)
            .map(|side| side.into_iter().map(|id| self.grammar.terminal(id).example()));
        before.chain(probe.tokens).chain(after).collect()
    }

    /// Single rules; then a rule with another of its own left side, or of its child's; then the rest.
    fn nestings(&self, meter: &mut Meter) -> Result<Vec<Nesting>> {
        let (grammar, mut all) = (self.grammar, Vec::new());
        let lengths: Vec<u64> =
            grammar.rules().iter().map(|rule| self.contexts.length(&rule.right)).collect();
        for (id, rule) in (0..).zip(grammar.rules()) {
            let length = self.contexts.around(rule.left).saturating_add(lengths[id as usize]);
            if self.batches == 0 {
                all.push((length, id, None));
            }
            let places = rule
                .right
                .iter()
                .enumerate()
                .filter_map(|(at, symbol)| Some((at, symbol.nonterminal()?)));
            for (at, child) in places.filter(|_| self.batches > 0 && rule.right.len() > 1) {
                let beneath = self.beneath(child);
                meter.tick(beneath.len() * 16)?;
                let is_wanted = |inner: &Nonterminal| {
                    (*inner == child || *inner == rule.left) == (self.batches == 1)
                };
                let inners =
                    beneath.into_iter().filter(is_wanted).flat_map(|inner| grammar.rule_ids(inner));
                let without = length - self.contexts.length(&[child.into()]);
                all.extend(inners.map(|inner| {
                    (without.saturating_add(lengths[inner as usize]), id, Some((at, inner)))
                }));
            }
            if all.len() > MOST_NESTINGS {
                break;
            }
        }
        meter.grow(all.len() * 120)?;
        all.sort_unstable_by(|one, other| other.cmp(one));
        Ok(all)
    }

    /// The nonterminals that can stand alone for this one.
    fn beneath(&self, top: Nonterminal) -> Vec<Nonterminal> {
        let (mut all, mut seen, mut at) = (vec![top], FxHashSet::from_iter([top.0]), 0);
        while let Some(next) = all.get(at) {
            all.extend(
                self.lone_descendants
                    .of(next.0)
                    .iter()
                    .copied()
                    .filter(|&each| seen.insert(each))
                    .map(Nonterminal),
            );
            at += 1;
        }
        all
    }

    fn nested(&self, (_, outer, inner): Nesting) -> (Nonterminal, Vec<Symbol>) {
        let Rule { left, mut right, .. } = self.grammar.rules()[outer as usize].clone();
        if let Some((at, inner)) = inner {
            right.splice(at..=at, self.grammar.rules()[inner as usize].right.iter().copied());
        }
        (left, right)
    }

    /// A sentential form, from some rule and a few more.
    fn derivation(&mut self) -> Option<(Nonterminal, Vec<Symbol>)> {
        let rules = self.grammar.rules();
        let Rule { left, mut right, .. } = rules.get(below(&mut self.random, rules.len()))?.clone();
        for _ in 0..2 + below(&mut self.random, 8) {
            let places: Vec<_> = right
                .iter()
                .enumerate()
                .filter_map(|(at, symbol)| Some((at, symbol.nonterminal()?)))
                .collect();
            let Some(&(at, child)) = places.get(below(&mut self.random, places.len())) else {
                break;
            };
            let beneath = self.beneath(child);
            let own = self.grammar.rules_of(beneath[below(&mut self.random, beneath.len())]);
            right.splice(at..=at, own[below(&mut self.random, own.len())].right.iter().copied());
        }
        Some((left, right))
    }
}

fn below(random: &mut Rand64, bound: usize) -> usize {
    random.rand_range(0..bound.max(1) as u64) as usize
}

/// Leaves out spans of a witness, the longest first, for as long as it stays one.
pub(super) fn shrink(
    mut tokens: Vec<String>,
    mut is_witness: impl FnMut(&[String]) -> Result<bool>,
) -> Result<Vec<String>> {
    let mut width = tokens.len().min(32);
    while width > 0 {
        let mut from = 0;
        while from + width <= tokens.len() {
            let shorter = [&tokens[..from], &tokens[from + width..]].concat();
            if is_witness(&shorter)? { tokens = shorter } else { from += 1 }
        }
        width -= 1;
    }
    Ok(tokens)
}
