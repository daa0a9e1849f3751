//! The short words of a language, by gluing words together until no new one comes.

use std::collections::BTreeSet;

use crate::{Model, Symbol};

pub type Word = Vec<String>;

impl Model {
    /// Shortest first, and then by their tokens.
    pub fn words(&self, longest: usize) -> Vec<Word> {
        let mut sets = vec![BTreeSet::<Word>::new(); self.names.len()];
        let size = |sets: &[BTreeSet<Word>]| sets.iter().map(BTreeSet::len).sum::<usize>();
        loop {
            let before = size(&sets);
            for rule in &self.rules {
                let words =
                    rule.right.iter().fold(BTreeSet::from([Word::new()]), |heads, symbol| {
                        let tokens = symbol.tokens().into_iter().map(|token| vec![token]).collect();
                        let tails =
                            if let Symbol::Name(name) = symbol { &sets[*name] } else { &tokens };
                        let pairs = heads
                            .iter()
                            .flat_map(|head| tails.iter().map(move |tail| [&head[..], tail]));
                        pairs
                            .filter(|[a, b]| a.len() + b.len() <= longest)
                            .map(|pair| pair.concat())
                            .collect()
                    });
                sets[rule.left].extend(words);
            }
            if size(&sets) == before {
                let all: BTreeSet<_> = self.start.iter().flat_map(|&start| &sets[start]).collect();
                let mut words: Vec<Word> = all.into_iter().cloned().collect();
                words.sort_by_key(Vec::len);
                return words;
            }
        }
    }
}
