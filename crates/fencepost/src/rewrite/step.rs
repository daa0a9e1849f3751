//! The record of one pass.

use std::collections::BTreeMap;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Pass;
use crate::grammar::{Grammar, Growth, Nonterminal, Rule, RuleValue};
use crate::prose::Prose;

/// What one pass worked out, and which rules it added and removed.
#[derive(Clone, Debug)]
pub struct Step {
    pub(super) pass: Pass,
    pub(crate) before: Grammar,
    pub(super) grammar: Grammar,
    /// What the pass does, in a sentence.
    pub(crate) summary: Prose,
    pub(crate) working: Working,
    /// In the order in which the pass came to them.
    pub(crate) changes: Vec<Change>,
}

/// The set that a pass computes before it changes any rule.
#[derive(Clone, Debug, Default)]
pub(crate) enum Working {
    #[default]
    None,
    /// What the members are called, and how the set grew.
    Rounds(&'static str, Growth),
    /// For each nonterminal, those that it reaches by no unit rule, by one, by two, and so on.
    Chains(Vec<Vec<Vec<Nonterminal>>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub(crate) rule: Rule,
    pub(crate) is_added: bool,
    pub(crate) reason: Prose,
}

impl Step {
    /// The pass.
    pub fn pass(&self) -> Pass {
        self.pass
    }

    /// The grammar after the pass.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }
}

#[derive(serde::Serialize)]
struct ChangeValue<'a> {
    #[serde(flatten)]
    rule: RuleValue<'a>,
    reason: &'a Prose,
}

impl Serialize for Step {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let grammar = &self.grammar;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("pass", &self.pass)?;
        map.serialize_entry("summary", &self.summary)?;
        map.serialize_entry("grammar", grammar)?;
        match &self.working {
            Working::None => {}
            Working::Rounds(_, set) => {
                let rounds: Vec<_> =
                    set.stages().map(|stage| grammar.sorted_names(stage.iter().copied())).collect();
                map.serialize_entry("rounds", &rounds)?;
            }
            Working::Chains(chains) => {
                let entry = |chain: &Vec<Vec<Nonterminal>>| {
                    (grammar.name(chain[0][0]), grammar.sorted_names(chain.concat()))
                };
                map.serialize_entry(
                    "chains",
                    &chains.iter().map(entry).collect::<BTreeMap<_, _>>(),
                )?;
            }
        }
        for (key, is_added) in [("added", true), ("removed", false)] {
            let changes = self.changes.iter().filter(|change| change.is_added == is_added);
            let values = changes.map(|change| ChangeValue {
                rule: grammar.rule_value(&change.rule),
                reason: &change.reason,
            });
            map.serialize_entry(key, &values.collect::<Vec<_>>())?;
        }
        map.end()
    }
}
