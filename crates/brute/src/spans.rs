//! The sum over the trees of every span, by applying the rules until nothing changes.

use crate::values::Value;
use crate::{Model, Symbol};

pub struct Spans<'a, V> {
    model: &'a Model,
    word: &'a [String],
    /// By name, and then by span.
    names: Vec<Vec<V>>,
    /// By rule, then by how many of its symbols are taken, and then by span.
    prefixes: Vec<Vec<Vec<V>>>,
}

impl Model {
    pub fn spans<'a, V: Value>(&'a self, word: &'a [String]) -> Spans<'a, V> {
        let zeros = vec![V::ZERO; (word.len() + 1).pow(2)];
        let prefixes = self.rules.iter().map(|rule| vec![zeros.clone(); rule.right.len() + 1]);
        let (prefixes, names) = (prefixes.collect(), vec![zeros.clone(); self.names.len()]);
        let mut spans = Spans { model: self, word, names, prefixes };
        for length in 0..=word.len() {
            (0..=word.len() - length).for_each(|from| spans.settle(from, from + length));
        }
        spans
    }

    /// The sum over the trees of a word.
    pub fn value<V: Value>(&self, word: &[String]) -> V {
        let spans = self.spans::<V>(word);
        self.start.iter().fold(V::ZERO, |sum, &start| sum.plus(spans.of(start, 0, word.len())))
    }

    /// Whether some word of the language starts with these tokens.
    pub fn is_viable(&self, prefix: &[String]) -> bool {
        let (spans, end) = (self.spans::<bool>(prefix), prefix.len());
        // Whether a name derives a word that starts with the tokens from a position onwards.
        let mut starts = vec![vec![false; end + 1]; self.names.len()];
        loop {
            let known = starts.clone();
            let opens = |symbol: &Symbol, at: usize| match symbol {
                Symbol::Name(name) => known[*name][at],
                terminal => at == end || (at + 1 == end && terminal.matches(&prefix[at])),
            };
            for (rule, taken) in self.rules.iter().zip(&spans.prefixes) {
                let finishes = |after: usize| rule.right[after..].iter().all(|s| opens(s, end));
                for from in 0..=end {
                    let breaks_off = |k: usize| {
                        let is_split =
                            |at| taken[k][spans.place(from, at)] && opens(&rule.right[k], at);
                        finishes(k + 1) && (from..=end).any(is_split)
                    };
                    starts[rule.left][from] |=
                        (from == end && finishes(0)) || (0..rule.right.len()).any(breaks_off);
                }
            }
            if starts == known {
                return self.start.iter().any(|&start| starts[start][0]);
            }
        }
    }
}

impl<V: Value> Spans<'_, V> {
    pub fn of(&self, name: usize, from: usize, to: usize) -> V {
        self.names[name][self.place(from, to)]
    }

    fn place(&self, from: usize, to: usize) -> usize {
        from * (self.word.len() + 1) + to
    }

    fn settle(&mut self, from: usize, to: usize) {
        let (place, count) = (self.place(from, to), self.names.len());
        for round in 0..5000 {
            let mut is_stable = true;
            for (name, sum) in self.apply_rules(from, to).into_iter().enumerate() {
                let old = &mut self.names[name][place];
                if sum != *old && Some(*old) != V::ENDLESS {
                    // By now, every tree that repeats no name over this span has been counted.
                    *old = V::ENDLESS.filter(|_| round > count).unwrap_or(sum);
                    is_stable = false;
                }
            }
            if is_stable {
                return;
            }
        }
    }

    fn apply_rules(&mut self, from: usize, to: usize) -> Vec<V> {
        let (place, mut sums) = (self.place(from, to), vec![V::ZERO; self.names.len()]);
        for (id, rule) in self.model.rules.iter().enumerate() {
            if from == to {
                self.prefixes[id][0][place] = V::of(rule.weight.unwrap_or(1.0));
            }
            for (k, symbol) in rule.right.iter().enumerate() {
                let before = |at: usize| self.prefixes[id][k][self.place(from, at)];
                self.prefixes[id][k + 1][place] = match symbol {
                    Symbol::Name(name) => {
                        (from..=to).filter(|&at| before(at) != V::ZERO).fold(V::ZERO, |sum, at| {
                            sum.plus(before(at).times(self.of(*name, at, to)))
                        })
                    }
                    terminal if from < to && terminal.matches(&self.word[to - 1]) => before(to - 1),
                    _ => V::ZERO,
                };
            }
            sums[rule.left] = sums[rule.left].plus(self.prefixes[id][rule.right.len()][place]);
        }
        sums
    }
}
