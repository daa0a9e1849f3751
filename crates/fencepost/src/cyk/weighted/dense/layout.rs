//! Which nodes get a row of scores, and which pairs derive each.

use crate::cyk::compile::{Binary, NONE, Node};
use crate::support::Lists;

/// A pair production, with a left child that has a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) left: Node,
    pub(super) right: Node,
    pub(super) production: u32,
}

#[derive(Debug)]
pub(super) struct Layout {
    /// The node whose row each node reads: a prefix of one symbol reads that symbol's.
    pub(super) stand_in: Vec<Node>,
    /// Whether a node never covers more than one token.
    pub(super) is_short: Vec<bool>,
    /// For each target, sorted by left child.
    pub(super) pairs: Lists<Pair>,
}

impl Layout {
    pub(super) fn new(binary: &Binary) -> Self {
        let mut stand_in: Vec<Node> = (0..binary.nodes() as Node).collect();
        let mut is_short = vec![true; binary.nodes()];
        for production in &binary.productions {
            let target = production.target as usize;
            if production.left == NONE && production.rule == NONE {
                stand_in[target] = production.right;
            }
            is_short[target] &= production.left == NONE && !binary.is_nonterminal(production.right);
        }
        let by_left = (0..).zip(binary.pairs()).map(|(production, pair)| {
            let left = stand_in[pair.left as usize];
            (left, (pair.target, Pair { left, right: pair.right, production }))
        });
        let by_left = Lists::group(binary.nodes(), by_left);
        Self {
            stand_in,
            is_short,
            pairs: Lists::group(binary.nodes(), by_left.items().iter().copied()),
        }
    }
}
