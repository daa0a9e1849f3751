//! Trees in box-drawing characters.

use unicode_width::UnicodeWidthStr;

use super::placement::{Placement, label, with_empty_words};
use crate::prose::Mark;
use crate::render::Style;
use crate::render::formats::text::Span;
use crate::tree::{Node, Tree};

/// An outline's indentation is quadratic in its depth, so deeper trees are written in brackets.
const DEEPEST_OUTLINE: usize = 200;

/// Side by side where they fit, and otherwise one after another.
pub(in crate::render) fn text_trees(trees: &[Tree], style: &Style) -> String {
    const GAP: usize = 6;
    let most = style.width.unwrap_or(200).saturating_sub(2);
    let pictures: Vec<Vec<Span>> =
        trees.iter().map(|tree| picture(tree, most, style.colour)).collect();
    let widths: Vec<usize> = pictures
        .iter()
        .map(|lines| lines.iter().map(|line| line.width).max().unwrap_or(0))
        .collect();
    let across = if widths.iter().sum::<usize>() + GAP * widths.len() <= most + GAP {
        widths.len().max(1)
    } else {
        1
    };
    let rows = pictures.chunks(across).zip(widths.chunks(across)).map(|(pictures, widths)| {
        let line = |at: usize| {
            let (mut line, mut edge) = (Span::default(), 2);
            for (picture, width) in pictures.iter().zip(widths) {
                line.pad_to(edge);
                line.push(picture.get(at).unwrap_or(&Span::default()));
                edge += width + GAP;
            }
            line.text.trim_end().to_owned() + "\n"
        };
        (0..pictures.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect::<String>()
    });
    rows.collect::<Vec<_>>().join("\n")
}

fn picture(tree: &Tree, most: usize, colour: bool) -> Vec<Span> {
    let shown = with_empty_words(tree);
    let placement = Placement::new(&shown, 2, |node| label(node).width().max(1));
    let span =
        |node: Node| Span::plain(label(node)).marked(Mark::Strong, colour && node.is_token());
    if placement.height > DEEPEST_OUTLINE {
        return vec![Span::plain(tree.to_string())];
    }
    if placement.width > most {
        return outline(&shown, span);
    }
    let mut lines = vec![Span::default(); placement.height * 2 - 1];
    for node in shown.nodes() {
        let (centre, row) = (placement.centres[node.index()], placement.depths[node.index()] * 2);
        let label = span(node);
        lines[row].pad_to(centre - label.width / 2);
        lines[row].push(&label);
        let children: Vec<usize> =
            node.children().map(|child| placement.centres[child.index()]).collect();
        if let (Some(&first), Some(&last)) = (children.first(), children.last()) {
            let joint = |at: usize| match (at == centre, children.contains(&at)) {
                _ if first == last => '│',
                _ if at == first => '┌',
                _ if at == last => '┐',
                (true, true) => '┼',
                (true, false) => '┴',
                (false, true) => '┬',
                (false, false) => '─',
            };
            lines[row + 1].pad_to(first);
            lines[row + 1].push(&Span::plain((first..=last).map(joint).collect::<String>()));
        }
    }
    lines
}

/// A node a line, with a lone token beside its parent.
fn outline(tree: &Tree, span: impl Fn(Node) -> Span) -> Vec<Span> {
    let mut lines = Vec::new();
    let mut stack = vec![(tree.root(), String::new(), ("", ""))];
    while let Some((node, indent, (own, below))) = stack.pop() {
        let mut line = Span::plain(format!("{indent}{own}"));
        line.push(&span(node));
        let children: Vec<Node> = node.children().collect();
        if let [token] = children[..]
            && token.is_token()
        {
            line.push(&Span::plain(" ─ "));
            line.push(&span(token));
        } else {
            let branch =
                |from_last| if from_last == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            stack.extend(
                children
                    .iter()
                    .rev()
                    .enumerate()
                    .map(|(at, &child)| (child, format!("{indent}{below}"), branch(at))),
            );
        }
        lines.push(line);
    }
    lines
}
