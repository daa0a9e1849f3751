//! Inputs whose tokens are `word/TAG`.

use super::alphabet::{Alphabet, Class, UNKNOWN};
use crate::grammar::{Builder, Grammar, Rule, Terminal};
use crate::tree::labels;

/// The grammar, with `word/TAG` for the terminal of each rule `TAG -> 'word'`.
///
/// For a word that it has not seen with a tag, that tag gets `/TAG`, which weighs as much as all its
/// words. A terminal that stands beside other symbols has no tag, and stays as it is.
pub(super) fn with_tags(grammar: &Grammar) -> Grammar {
    let mut builder = Builder::like(grammar);
    for rule in grammar.rules() {
        let lone =
            rule.right.first().filter(|_| rule.right.len() == 1).and_then(|only| only.terminal());
        let Some(Terminal::Text(word)) = lone.map(|id| grammar.terminal(id)) else {
            builder.add(rule.clone());
            continue;
        };
        let name = grammar.name(rule.left);
        let tag = labels::chain(name)
            .last()
            .filter(|_| grammar.conventions().annotated)
            .unwrap_or(name.into());
        let tagged = builder.text(&format!("{word}/{tag}"));
        builder.add(Rule::new(rule.left, [tagged]).weighing(rule.weight));
        // Rules that are written twice have the sum of their weights.
        let open = builder.text(&format!("/{tag}"));
        builder.add(Rule::new(rule.left, [open]).weighing(rule.weight));
    }
    builder.finish()
}

/// A token's word and its tag, which follows the last slash.
pub(super) fn split(token: &str) -> Option<(&str, &str)> {
    token.rsplit_once('/').filter(|(word, tag)| !word.is_empty() && !tag.is_empty())
}

/// The length of a token's word, and its class.
pub(super) fn classify(alphabet: &Alphabet, token: &str, is_first: bool) -> (usize, Class) {
    let Some((word, tag)) = split(token) else {
        return (token.len(), alphabet.class_of(token));
    };
    let suffix = &token[word.len()..];
    let class = match alphabet.class_of_given(word, suffix, is_first) {
        UNKNOWN => [format!("/{tag}"), word.to_owned()]
            .iter()
            .map(|each| alphabet.class_of(each))
            .find(|&class| class != UNKNOWN),
        class => Some(class),
    };
    class.map_or((token.len(), UNKNOWN), |class| (word.len(), class))
}

/// Sorted terminals, less each `word/TAG` for which `/TAG` is among them.
pub(super) fn only_tags(terminals: &[Terminal]) -> Vec<Terminal> {
    let is_covered = |terminal: &Terminal| {
        let Terminal::Text(text) = terminal else { return false };
        let tag = text.rfind('/').filter(|&at| at > 0).map(|at| Terminal::Text(text[at..].into()));
        tag.is_some_and(|tag| terminals.binary_search(&tag).is_ok())
    };
    terminals.iter().filter(|terminal| !is_covered(terminal)).cloned().collect()
}
