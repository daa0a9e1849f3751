//! Binarises trees and collapses their unary chains, with NLTK's names, and undoes both.

use super::strip::relabelled;
use crate::support::named::named;
use crate::tree::labels;
use crate::tree::{Node, Tree, TreeBuilder, Visit};

named! {
    /// Where a binarised node keeps the rest of its children.
    pub enum Side {
        /// `(S (S|<A-B> A B) C)`
        Left = "left",
        /// `(S A (S|<B-C> B C))`
        Right = "right",
    }
}

/// How to [`transform`] a tree. The default changes nothing.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TransformOptions {
    /// Join each chain of phrases with one child into one node, such as `SBAR+S`. The root and the
    /// tags stay apart.
    pub collapse: bool,
    /// Give every node at most two children.
    pub binarize: Option<Side>,
    /// How many children a new node names: the horizontal Markov order. `None` is all.
    pub horizontal: Option<usize>,
    /// The vertical Markov order: with 2, each phrase names its parent, as in `NP^<S>`.
    pub vertical: usize,
}

/// Names would otherwise grow with the square of a tree's size.
const MOST_NAMED: usize = 100;

/// The tree with annotated labels, which [`undo`] turns back exactly.
///
/// To make that so, a label's own `^`, `+` and `|<` are written `%5E`, `%2B` and `%7C<`.
///
/// ```
/// use fencepost::treebank::{Side, TransformOptions, transform, undo};
///
/// let tree = "(S (NP owls) (VP hunt) (PP there))".parse()?;
/// let mut options = TransformOptions::default();
/// options.binarize = Some(Side::Right);
/// let binary = transform(&tree, &options);
/// assert_eq!(binary.to_string(), "(S (NP owls) (S|<VP-PP> (VP hunt) (PP there)))");
/// assert_eq!(undo(&binary), tree);
/// # Ok::<(), fencepost::Error>(())
/// ```
pub fn transform(tree: &Tree, options: &TransformOptions) -> Tree {
    let escaped = relabelled(tree, labels::escape);
    markovized(&if options.collapse { collapsed(&escaped) } else { escaped }, options)
}

/// The tree that [`transform`], or NLTK, made this one from.
pub fn undo(tree: &Tree) -> Tree {
    let (mut plain, mut opened) = (TreeBuilder::default(), Vec::new());
    for visit in tree.walk() {
        match visit {
            Visit::Enter(node) => {
                opened.push(labels::enter_plain(&mut plain, node.text(), node.index() == 0))
            }
            Visit::Token(node) => plain.token(node.text()),
            Visit::Leave(_) => (0..opened.pop().unwrap_or(0)).for_each(|_| plain.leave()),
        }
    }
    plain.finish(tree.log_prob())
}

/// Whether a node has a subtree, and so is not a tag.
pub(super) fn is_phrase(node: Node) -> bool {
    node.children().any(|child| !child.is_token())
}

fn collapsed(tree: &Tree) -> Tree {
    let joins_child = |node: Node| {
        node.index() > 0 && node.children().count() == 1 && node.children().all(is_phrase)
    };
    let (mut new, mut chain) = (TreeBuilder::default(), Vec::new());
    for visit in tree.walk() {
        match visit {
            Visit::Enter(node) => {
                chain.push(node.text());
                if !joins_child(node) {
                    new.enter(&std::mem::take(&mut chain).join("+"));
                }
            }
            Visit::Token(node) => new.token(node.text()),
            Visit::Leave(node) if joins_child(node) => {}
            Visit::Leave(_) => new.leave(),
        }
    }
    new.finish(None)
}

/// A node that is being copied.
struct Open<'t> {
    label: &'t str,
    ancestors: String,
    children: Vec<&'t str>,
    /// How many of them have been started.
    started: usize,
}

impl Open<'_> {
    fn part(&self, named: std::ops::Range<usize>) -> String {
        format!("{}|<{}>{}", self.label, self.children[named].join("-"), self.ancestors)
    }

    /// Whether a new node starts before this child, or on the left side, ends after it.
    fn has_part_at(&self, child: usize) -> bool {
        child > 0 && child + 1 < self.children.len()
    }
}

fn unsplit(label: &str) -> &str {
    label.split('^').next().unwrap_or(label)
}

/// The labels must be escaped. Names leave out the notes of the labels that they mention.
pub(super) fn markovized(tree: &Tree, options: &TransformOptions) -> Tree {
    let horizontal = options.horizontal.unwrap_or(MOST_NAMED).min(MOST_NAMED);
    let (mut new, mut open) = (TreeBuilder::default(), Vec::<Open>::new());
    for visit in tree.walk() {
        if let (Visit::Enter(_) | Visit::Token(_), Some(parent)) = (visit, open.last_mut()) {
            let child = parent.started;
            if options.binarize == Some(Side::Right) && parent.has_part_at(child) {
                new.enter(&parent.part(child..parent.children.len().min(child + horizontal)));
            }
            parent.started += 1;
        }
        match visit {
            Visit::Enter(node) => {
                let named = if is_phrase(node) {
                    options.vertical.saturating_sub(1).min(MOST_NAMED)
                } else {
                    0
                };
                let above: Vec<&str> =
                    open.iter().rev().take(named).map(|each| unsplit(each.label)).collect();
                let ancestors = if above.is_empty() {
                    String::new()
                } else {
                    format!("^<{}>", above.join("-"))
                };
                let own =
                    Open {
                        label: node.text(),
                        ancestors,
                        children: node
                            .children()
                            .map(|child| {
                                if child.is_token() { child.text() } else { unsplit(child.text()) }
                            })
                            .collect(),
                        started: 0,
                    };
                new.enter(&format!("{}{}", own.label, own.ancestors));
                if options.binarize == Some(Side::Left) {
                    (2..own.children.len())
                        .rev()
                        .for_each(|end| new.enter(&own.part(end.saturating_sub(horizontal)..end)));
                }
                open.push(own);
                continue;
            }
            Visit::Token(node) => new.token(node.text()),
            Visit::Leave(_) => {
                let children = open.pop().map_or(0, |own| own.children.len());
                let parts = if options.binarize == Some(Side::Right) {
                    children.saturating_sub(2)
                } else {
                    0
                };
                (0..=parts).for_each(|_| new.leave());
            }
        }
        if options.binarize == Some(Side::Left)
            && open.last().is_some_and(|parent| parent.has_part_at(parent.started - 1))
        {
            new.leave();
        }
    }
    new.finish(None)
}
