//! Trees for Graphviz.

use std::fmt::Write;

use super::placement::{label, with_empty_words};
use crate::Tree;

pub(in crate::render) fn dot_tree(tree: &Tree) -> String {
    let mut out = String::from(
        "digraph tree {\n  ordering=out;\n  ranksep=0.3;\n  node [shape=plain, fontname=\"Times-Italic\"];\n  edge [arrowhead=none];\n",
    );
    for node in with_empty_words(tree).nodes() {
        // In a label, Graphviz reads both backslash escapes and HTML's entities.
        let text = label(node).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let font =
            if node.is_token() { ", fontname=\"Courier\", fontcolor=\"#0b5cad\"" } else { "" };
        _ = writeln!(out, "  n{} [label=\"{text}\"{font}];", node.index());
        for child in node.children() {
            _ = writeln!(out, "  n{} -> n{};", node.index(), child.index());
        }
    }
    out + "}\n"
}
