//! Removes what a treebank records beyond phrases and words.

use crate::tree::{Tree, TreeBuilder, Visit};

/// The label of a trace, and of any other word that is not spoken.
pub(super) const TRACE: &str = "-NONE-";

/// The tree without function tags, indices and traces: `NP-SBJ-1` becomes `NP`, and `-NONE-` goes,
/// with the nodes that cover nothing else.
pub fn strip(tree: &Tree) -> Tree {
    relabelled(&without_traces(tree), category)
}

/// A label up to its first function tag or index. One that starts with a hyphen is whole.
pub(super) fn category(label: &str) -> &str {
    label
        .split(['-', '='])
        .next()
        .filter(|start| !start.is_empty() && !label.contains("|<"))
        .unwrap_or(label)
}

pub(super) fn without_traces(tree: &Tree) -> Tree {
    let mut is_silent = vec![false; tree.nodes().len()];
    for node in tree.nodes().rev().filter(|node| !node.is_token() && node.index() > 0) {
        let has_children = node.children().next().is_some();
        is_silent[node.index()] = node.text() == TRACE
            || (has_children && node.children().all(|child| is_silent[child.index()]));
    }
    let (mut spoken, mut skipped) = (TreeBuilder::default(), 0);
    for visit in tree.walk() {
        match visit {
            Visit::Enter(node) if skipped > 0 || is_silent[node.index()] => skipped += 1,
            Visit::Leave(_) if skipped > 0 => skipped -= 1,
            Visit::Token(_) if skipped > 0 => {}
            Visit::Enter(node) => spoken.enter(node.text()),
            Visit::Token(node) => spoken.token(node.text()),
            Visit::Leave(_) => spoken.leave(),
        }
    }
    spoken.finish(None)
}

pub(super) fn relabelled<'t, L: AsRef<str>>(
    tree: &'t Tree,
    mut label: impl FnMut(&'t str) -> L,
) -> Tree {
    let mut new = TreeBuilder::default();
    for visit in tree.walk() {
        match visit {
            Visit::Enter(node) => new.enter(label(node.text()).as_ref()),
            Visit::Token(node) => new.token(node.text()),
            Visit::Leave(_) => new.leave(),
        }
    }
    new.finish(None)
}
