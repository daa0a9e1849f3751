//! Which rules keep a grammar from being proper, or in Chomsky normal form.

use super::{Grammar, Growth, Nonterminal, Rule, Symbol};
use crate::support::graph::Components;

/// A rule, and what is wrong with it.
pub(crate) type Fault<'a> = (&'a Rule, &'static str);

impl Grammar {
    /// Whether every rule is `A -> B C` or `A -> a`. A start symbol may have an empty rule, if it
    /// stands on no right side.
    pub fn is_cnf(&self) -> bool {
        self.cnf_faults().next().is_none()
    }

    pub(crate) fn cnf_faults(&self) -> impl Iterator<Item = Fault<'_>> {
        let empty_fault = self.empty_rule_fault();
        self.rules().iter().filter_map(move |rule| {
            let fault = match rule.right[..] {
                [] => empty_fault(rule.left)?,
                [Symbol::Terminal(_)] | [Symbol::Nonterminal(_), Symbol::Nonterminal(_)] => {
                    return None;
                }
                [_] => "a unit rule",
                [_, _] => "a terminal that does not stand alone",
                _ => "more than two symbols",
            };
            Some((rule, fault))
        })
    }

    /// A proper grammar has no useless symbols, no cycles, and no empty rules but as in normal form.
    pub(crate) fn proper_faults(&self) -> impl Iterator<Item = Fault<'_>> {
        let empty_fault = self.empty_rule_fault();
        let productive = Growth::productive(self);
        let reachable = Growth::reachable(&self.keeping(&productive));
        let units = Components::of(&self.graph(Rule::unit)).id;
        self.rules().iter().filter_map(move |rule| {
            let fault = match rule.unit() {
                _ if !productive.covers(rule) => "derives no word",
                _ if !reachable.contains(rule.left) => "is used in no derivation of a word",
                Some(right) if units[right.index()] == units[rule.left.index()] => {
                    "lies on a cycle"
                }
                _ if rule.right.is_empty() => empty_fault(rule.left)?,
                _ => return None,
            };
            Some((rule, fault))
        })
    }

    /// Whether a start symbol stands on a right side.
    pub(crate) fn uses_start(&self) -> bool {
        let is_used = self.used_on_right();
        self.start().iter().any(|start| is_used[start.index()])
    }

    fn used_on_right(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.nonterminal_bound()];
        self.rules()
            .iter()
            .flat_map(Rule::nonterminals)
            .for_each(|used| is_used[used.index()] = true);
        is_used
    }

    fn empty_rule_fault(&self) -> impl Fn(Nonterminal) -> Option<&'static str> {
        let is_used = self.used_on_right();
        move |left| match self.start().contains(&left) {
            true => is_used[left.index()]
                .then_some("an empty rule, for a start symbol that stands on a right side"),
            false => Some("an empty rule"),
        }
    }
}
