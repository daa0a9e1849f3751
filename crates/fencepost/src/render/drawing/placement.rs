//! Where the nodes of a tree go.

use crate::tree::{Node, Tree, TreeBuilder, Visit};

/// The tree with a token of no text under each empty rule, to be drawn as the empty word.
pub(in crate::render) fn with_empty_words(tree: &Tree) -> Tree {
    let mut shown = TreeBuilder::default();
    for visit in tree.walk() {
        match visit {
            Visit::Enter(node) => shown.enter(node.text()),
            Visit::Token(node) => shown.token(node.text()),
            Visit::Leave(node) => {
                if node.children().next().is_none() {
                    shown.token("");
                }
                shown.leave();
            }
        }
    }
    shown.finish(tree.log_prob())
}

/// What a node shows.
pub(super) fn label(node: Node) -> String {
    match node.text() {
        "" => "ε".to_owned(),
        token if node.is_token() => crate::prose::shown_token(token),
        name => crate::support::phrase::visible(name).into_owned(),
    }
}

/// Each subtree has a strip to itself, and a parent stands midway between its outer children.
pub(super) struct Placement {
    /// By node, in preorder.
    pub(super) centres: Vec<usize>,
    pub(super) depths: Vec<usize>,
    pub(super) width: usize,
    pub(super) height: usize,
}

impl Placement {
    pub(super) fn new(tree: &Tree, gap: usize, width_of: impl Fn(Node) -> usize) -> Self {
        let count = tree.nodes().len();
        // The width of each strip, and in it the node's centre and the first child's strip.
        let (mut widths, mut centres, mut insets) =
            (vec![0; count], vec![0; count], vec![0; count]);
        for node in tree.nodes().rev() {
            let (own, mut end, mut outer) = (width_of(node), 0, None);
            for child in node.children().map(Node::index) {
                let centre = end + centres[child];
                outer = Some((outer.map_or(centre, |(first, _)| first), centre));
                end += widths[child] + gap;
            }
            let middle = outer.map_or(0, |(first, last)| usize::midpoint(first, last));
            let inset = (own / 2).saturating_sub(middle);
            let at = node.index();
            (insets[at], centres[at]) = (inset, inset + middle);
            widths[at] = (inset + end.saturating_sub(gap)).max(centres[at] + own.div_ceil(2));
        }

        let (mut lefts, mut depths) = (vec![0; count], vec![0; count]);
        for node in tree.nodes() {
            let at = node.index();
            let mut left = lefts[at] + insets[at];
            centres[at] += lefts[at];
            for child in node.children().map(Node::index) {
                (lefts[child], depths[child]) = (left, depths[at] + 1);
                left += widths[child] + gap;
            }
        }
        Self {
            centres,
            width: widths[0],
            height: depths.iter().max().map_or(0, |deepest| deepest + 1),
            depths,
        }
    }
}
