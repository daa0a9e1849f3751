//! The shortest way to put each nonterminal into a word.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::grammar::{Grammar, Nonterminal, Shortest, Symbol, total_length};

/// A rule's index, and a place on its right.
type Place = (u32, usize);

pub(super) struct Contexts<'a> {
    grammar: &'a Grammar,
    pub(super) shortest: Shortest<'a>,
    /// The fewest tokens around each nonterminal, and the rule and the place that give them.
    best: Vec<Option<(u64, Option<Place>)>>,
}

impl<'a> Contexts<'a> {
    /// The grammar must be trimmed, with a token for each terminal.
    pub(super) fn of(grammar: &'a Grammar) -> Self {
        let mut own = Self {
            grammar,
            shortest: Shortest::of(grammar, |_| 1),
            best: vec![None; grammar.nonterminal_bound()],
        };
        let mut queue: BinaryHeap<_> =
            grammar.start().iter().map(|&start| Reverse((0u64, start, None))).collect();
        while let Some(Reverse((around, left, parent))) = queue.pop() {
            if own.best[left.index()].is_some() {
                continue;
            }
            own.best[left.index()] = Some((around, parent));
            for (id, rule) in grammar.rule_ids(left).zip(grammar.rules_of(left)) {
                let whole = own.length(&rule.right);
                for (at, symbol) in rule.right.iter().enumerate() {
                    let beside = whole - own.length(&[*symbol]);
                    queue.extend(symbol.nonterminal().map(|each| {
                        Reverse((around.saturating_add(beside), each, Some((id, at))))
                    }));
                }
            }
        }
        own
    }

    /// Of a shortest word that these symbols derive.
    pub(super) fn length(&self, symbols: &[Symbol]) -> u64 {
        total_length(symbols, |each| self.shortest.length(each).unwrap_or(0))
    }

    pub(super) fn around(&self, nonterminal: Nonterminal) -> u64 {
        self.best[nonterminal.index()].map_or(u64::MAX, |best| best.0)
    }

    /// The terminals before and after a nonterminal, in a shortest word that uses it.
    pub(super) fn of_word(&self, mut nonterminal: Nonterminal) -> [Vec<u32>; 2] {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let Some((_, Some((rule, at)))) = self.best[nonterminal.index()] {
            let rule = &self.grammar.rules()[rule as usize];
            before.splice(..0, self.shortest.word(&rule.right[..at]));
            after.extend(self.shortest.word(&rule.right[at + 1..]));
            nonterminal = rule.left;
        }
        [before, after]
    }
}
