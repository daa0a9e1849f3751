//! Whether one token of lookahead always picks the rule.

use super::{FirstFollow, Grammar, Rule};
use crate::support::BitSet;

/// Two rules of one left side that both apply before a lookahead.
#[derive(Clone, Debug)]
pub(crate) struct Ll1Conflict {
    pub(crate) rules: [Rule; 2],
    pub(crate) lookahead: usize,
}

impl Ll1Conflict {
    /// The grammar must have one start symbol.
    pub(crate) fn find(grammar: &Grammar, sets: &FirstFollow) -> Option<Self> {
        let chooses = |rule: &Rule| {
            let mut set = BitSet::new(sets.end + 1);
            if sets.add_first(&mut set, &rule.right) {
                set.absorb(&sets.follow[rule.left.index()]);
            }
            set
        };

        for left in grammar.nonterminals() {
            let rules = grammar.rules_of(left);
            let mut taken = BitSet::new(sets.end + 1);
            for later in rules {
                let own = chooses(later);
                if let Some(lookahead) = taken.first_common(&own) {
                    let earlier = rules.iter().find(|rule| chooses(rule).contains(lookahead))?;
                    return Some(Self { rules: [earlier.clone(), later.clone()], lookahead });
                }
                taken.absorb(&own);
            }
        }
        None
    }
}
