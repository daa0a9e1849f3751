//! Seeded random grammars and words.

use fastrand::Rng;

use crate::{Model, Rule, Symbol, Word};

/// What random grammars may hold, beyond empty rules, cycles and useless symbols.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub weights: bool,
    pub ranges: bool,
}

/// A generator for each case. `FENCEPOST_CASES` multiplies their number, for a longer hunt.
pub fn seeds(cases: u64) -> impl Iterator<Item = Rng> {
    let factor = std::env::var("FENCEPOST_CASES").map_or(1, |factor| factor.parse().unwrap());
    (0..cases * factor).map(Rng::with_seed)
}

/// Every word over some letters up to a length, shortest first.
pub fn all_words(letters: &str, longest: usize) -> Vec<Word> {
    let mut words = vec![Word::new()];
    let mut at = 0;
    while words[at].len() < longest {
        for letter in letters.chars() {
            words.push([&words[at][..], &[letter.to_string()]].concat());
        }
        at += 1;
    }
    words
}

impl Model {
    /// A grammar over `a`, `b` and now and then `c`. Each left side's weights sum to less than 1.
    pub fn random(rng: &mut Rng, shape: Shape) -> Self {
        let count = rng.usize(1..=5);
        let names = ["S", "A", "B", "X1", "S0"][..count].iter().map(|&name| name.into()).collect();
        let mut model = Self { names, start: vec![0], rules: Vec::new() };
        if count > 1 && rng.u8(..6) == 0 {
            model.start.push(rng.usize(1..count));
        }
        let shortest = usize::from(rng.u8(..3) == 0);
        for at in 0..rng.usize(count..=3 * count + 1) {
            let length = [0, 1, 1, 1, 2, 2, 2, 3, 3, 4][rng.usize(shortest..10)];
            let symbol = |_| match rng.u8(..20) {
                0 if shape.ranges => Symbol::Range('a', 'b'),
                1 if shape.ranges => Symbol::Range('b', 'c'),
                2 => Symbol::Text("c".into()),
                0..=9 => Symbol::Text(["a", "b"][rng.usize(..2)].into()),
                _ => Symbol::Name(rng.usize(..count)),
            };
            let right: Vec<_> = (0..length).map(symbol).collect();
            let left = if at == 0 { 0 } else { rng.usize(..count) };
            if !model.rules.iter().any(|rule| rule.left == left && rule.right == right) {
                let weight = shape.weights.then(|| f64::from(rng.u8(1..=9)));
                model.rules.push(Rule { left, right, weight });
            }
        }
        for left in 0..count {
            let own = model.rules.iter_mut().filter(|rule| rule.left == left);
            let weights: Vec<&mut f64> = own.filter_map(|rule| rule.weight.as_mut()).collect();
            let sum: f64 = weights.iter().map(|weight| **weight).sum();
            weights.into_iter().for_each(|weight| *weight *= 0.9 / sum);
        }
        model
    }

    /// A word of the language of roughly this length, if a few tries find one.
    pub fn random_word(&self, rng: &mut Rng, length: usize) -> Option<Word> {
        (0..20).find_map(|_| self.try_word(rng, length).filter(|word| word.len() > length * 2 / 3))
    }

    fn try_word(&self, rng: &mut Rng, length: usize) -> Option<Word> {
        let names =
            |rule: &&Rule| rule.right.iter().filter(|s| matches!(s, Symbol::Name(_))).count();
        let (mut word, mut stack) = (Word::new(), vec![Symbol::Name(self.start[0])]);
        for _ in 0..length * 30 {
            match stack.pop() {
                None => return (word.len() < length * 3 / 2).then_some(word),
                Some(Symbol::Name(name)) => {
                    let own: Vec<_> = self.rules.iter().filter(|rule| rule.left == name).collect();
                    let picks = (0..6).filter_map(|_| rng.choice(&own).copied());
                    let rule = match word.len() + stack.len() < length {
                        true => picks.max_by_key(|rule| names(rule).min(1)),
                        false => picks.min_by_key(names),
                    };
                    stack.extend(rule?.right.iter().rev().cloned());
                }
                Some(terminal) => word.push(rng.choice(terminal.tokens())?),
            }
        }
        None
    }
}
