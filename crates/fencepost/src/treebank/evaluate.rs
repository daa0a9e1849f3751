//! Labelled bracket scores, counted as EVALB (Sekine and Collins) does with `COLLINS.prm`.

use rustc_hash::FxHashMap;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::strip::TRACE;
use crate::tree::{Node, Tree, Visit};

/// Words with these tags, and brackets with these labels, do not count.
const IGNORED: [&str; 9] = ["", "TOP", "ROOT", TRACE, ",", ":", "``", "''", "."];

/// Scores trees against their gold ones. `Serialize` gives every figure.
///
/// The root, traces, punctuation and function tags do not count, and `PRT` is `ADVP`. A pair whose
/// words then differ is left out, as is a tree with no words.
#[derive(Clone, Debug, Default)]
pub struct Evaluation {
    max_length: Option<usize>,
    pairs: usize,
    pub(crate) scored: usize,
    /// The numbers, from 1, of the pairs that were left out.
    pub(crate) mismatched: Vec<usize>,
    pub(crate) empty: Vec<usize>,
    pub(crate) matched: usize,
    pub(crate) gold_brackets: usize,
    pub(crate) test_brackets: usize,
    exact: usize,
    words: usize,
    right_tags: usize,
}

struct Bracketing<'t> {
    /// Each word that counts, and its tag.
    words: Vec<(&'t str, &'t str)>,
    brackets: Vec<(usize, usize, &'t str)>,
    /// With punctuation, but without traces.
    length: usize,
}

impl<'t> Bracketing<'t> {
    fn of(tree: &'t Tree) -> Self {
        let is_tag = |node: Node| node.children().map(Node::is_token).eq([true]);
        let mut own = Self { words: Vec::new(), brackets: Vec::new(), length: 0 };
        let mut open: Vec<(usize, Option<&str>)> = Vec::new();
        for visit in tree.walk() {
            match visit {
                Visit::Enter(node) => {
                    open.push((own.words.len(), is_tag(node).then(|| node.text())))
                }
                Visit::Token(node) => {
                    let tag = open
                        .last()
                        .and_then(|parent| parent.1)
                        .filter(|tag| !IGNORED[..3].contains(tag));
                    own.length += usize::from(tag != Some(TRACE));
                    if tag.is_none_or(|tag| !IGNORED.contains(&tag)) {
                        own.words.push((node.text(), tag.unwrap_or_default()));
                    }
                }
                Visit::Leave(node) => {
                    let label = same_as(node.text().split(['-', '=']).next().unwrap_or_default());
                    let is_ignored =
                        IGNORED.contains(&label) && !node.text().starts_with(['-', '=']);
                    if let Some((from, None)) =
                        open.pop().filter(|each| each.0 < own.words.len() && !is_ignored)
                    {
                        own.brackets.push((from, own.words.len(), label));
                    }
                }
            }
        }
        own
    }
}

fn same_as(label: &str) -> &str {
    if label == "PRT" { "ADVP" } else { label }
}

impl Evaluation {
    /// With `max_length`, longer sentences are passed over. Punctuation counts towards a length.
    pub fn new(max_length: Option<usize>) -> Self {
        Self { max_length, ..Self::default() }
    }

    /// Scores the next sentence.
    pub fn add(&mut self, gold: &Tree, test: &Tree) {
        self.score(&Bracketing::of(gold), &Bracketing::of(test));
    }

    /// Scores a sentence that got no tree: none of its brackets or tags were found.
    pub fn add_unparsed(&mut self, gold: &Tree) {
        let gold = Bracketing::of(gold);
        let words = gold.words.iter().map(|word| (word.0, TRACE)).collect();
        self.score(&gold, &Bracketing { words, brackets: Vec::new(), length: gold.length });
    }

    fn score(&mut self, gold: &Bracketing, test: &Bracketing) {
        self.pairs += 1;
        if self.max_length.is_some_and(|most| gold.length > most) {
            return;
        }
        if test.words.is_empty() {
            return self.empty.push(self.pairs);
        }
        if !gold.words.iter().map(|word| word.0).eq(test.words.iter().map(|word| word.0)) {
            return self.mismatched.push(self.pairs);
        }
        let mut unmatched: FxHashMap<_, usize> = FxHashMap::default();
        gold.brackets.iter().for_each(|bracket| *unmatched.entry(bracket).or_default() += 1);
        let mut takes = |bracket| {
            unmatched.get_mut(bracket).filter(|left| **left > 0).map(|left| *left -= 1).is_some()
        };
        let matched = test.brackets.iter().filter(|bracket| takes(*bracket)).count();
        self.scored += 1;
        self.matched += matched;
        self.gold_brackets += gold.brackets.len();
        self.test_brackets += test.brackets.len();
        self.exact += usize::from(matched == gold.brackets.len() && matched == test.brackets.len());
        self.words += gold.words.len();
        self.right_tags += gold
            .words
            .iter()
            .zip(&test.words)
            .filter(|(a, b)| same_as(a.1) == same_as(b.1))
            .count();
    }

    /// How many sentences were scored. With none, the percentages mean nothing.
    pub fn sentences(&self) -> usize {
        self.scored
    }

    /// The share of the test's brackets that are in the gold trees, in percent.
    pub fn precision(&self) -> f64 {
        percent(self.matched, self.test_brackets)
    }

    /// The share of the gold brackets that the test found, in percent.
    pub fn recall(&self) -> f64 {
        percent(self.matched, self.gold_brackets)
    }

    /// The harmonic mean of the two, in percent.
    pub fn f1(&self) -> f64 {
        percent(2 * self.matched, self.gold_brackets + self.test_brackets)
    }

    /// Each has a name for JSON.
    pub(crate) fn percentages(&self) -> [(&'static str, f64); 5] {
        [
            ("precision", self.precision()),
            ("recall", self.recall()),
            ("f1", self.f1()),
            ("exact_match", percent(self.exact, self.scored)),
            ("tag_accuracy", percent(self.right_tags, self.words)),
        ]
    }
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

impl Serialize for Evaluation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.percentages().iter().try_for_each(|(name, value)| map.serialize_entry(name, value))?;
        map.serialize_entry("sentences", &self.scored)?;
        map.serialize_entry("matched_brackets", &self.matched)?;
        map.serialize_entry("gold_brackets", &self.gold_brackets)?;
        map.serialize_entry("test_brackets", &self.test_brackets)?;
        map.serialize_entry("mismatched", &self.mismatched)?;
        map.serialize_entry("empty", &self.empty)?;
        map.end()
    }
}
