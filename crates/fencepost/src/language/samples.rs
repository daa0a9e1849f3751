//! Draws words at random.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use oorandom::Rand64;

use super::algebras::TreeWeights;
use super::alphabet::{size, token, token_parser};
use super::automata::{Automata, State};
use super::slices::{Slices, splits};
use super::words::{Language, PATIENCE, until_error};
use crate::budget::Meter;
use crate::grammar::{Grammar, Symbol};
use crate::rewrite::{self, RewriteOptions};
use crate::{Budget, Error, Input, Parser, Result, Word};

impl Language {
    /// Words of these lengths, without end: by their probability if the grammar has weights, and
    /// otherwise each as likely as any other. The same seed gives the same words.
    pub fn samples<'a>(
        &'a self,
        lengths: RangeInclusive<usize>,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<impl Iterator<Item = Result<Word>> + 'a> {
        let lengths: Vec<usize> = self.lengths(lengths).collect::<Result<_>>()?;
        let (mut random, mut meter) = (Rand64::new(seed.into()), budget.meter());
        let mut source = match &self.weighted {
            Some(weighted) => {
                Source::Weighted(TreeSampler::new(weighted, &lengths, budget, &mut meter)?)
            }
            None => {
                meter.set_patience(PATIENCE);
                let sets = self.all_sets(&lengths, &mut meter);
                meter
                    .unless_impatient(sets)?
                    .map_or_else(|| self.thinned(&lengths, budget, &mut meter), Ok)?
            }
        };
        Ok(until_error(move || {
            loop {
                meter.tick(1000)?;
                let tokens = match &source {
                    Source::Weighted(trees) => Some(trees.draw(&mut random)),
                    Source::Thinned(trees, parser) => thin(trees, parser, &mut random, budget)?,
                    Source::Sets(automata, sets) => {
                        Some(draw_from_sets(automata, sets, &mut random))
                    }
                };
                match tokens {
                    Some(tokens) => return Ok(Some(self.alphabet.word(tokens))),
                    None => source = self.all_sets(&lengths, &mut meter)?,
                }
            }
        }))
    }

    fn all_sets(&self, lengths: &[usize], meter: &mut Meter) -> Result<Source<'_>> {
        let (mut slices, mut sets) = (self.sets(meter)?, Vec::new());
        for &length in lengths {
            let state = slices.whole(length, meter)?;
            sets.push((state, slices.algebra.size(state, meter)?));
        }
        if sets.iter().all(|set| set.1 == BigUint::ZERO) {
            Err(no_words())
        } else {
            Ok(Source::Sets(Box::new(slices.algebra), sets))
        }
    }

    fn thinned(&self, lengths: &[usize], budget: &Budget, meter: &mut Meter) -> Result<Source<'_>> {
        let trees = TreeSampler::new(&self.grammar, lengths, budget, meter)?;
        let parser = Box::new(token_parser(&trees.slices.grammar));
        Ok(Source::Thinned(trees, parser))
    }
}

enum Source<'a> {
    Weighted(TreeSampler),
    /// Each length's set, and its size.
    Sets(Box<Automata<'a>>, Vec<(State, BigUint)>),
    /// Where the automaton grows too fast.
    Thinned(TreeSampler, Box<Parser>),
}

fn no_words() -> Error {
    Error::Refused(
        "there is no word of that length to draw; words --count shows the lengths that have some"
            .into(),
    )
}

fn draw_from_sets(
    automata: &Automata,
    sets: &[(State, BigUint)],
    random: &mut Rand64,
) -> Vec<String> {
    let total: BigUint = sets.iter().map(|set| &set.1).sum();
    let digits = total.bits().div_ceil(32);
    let candidates = std::iter::repeat_with(|| {
        BigUint::new((0..digits).map(|_| random.rand_u64() as u32).collect())
            >> (digits * 32 - total.bits())
    });
    let mut place = { candidates }.find(|place| *place < total).unwrap_or_default();
    let set = sets.iter().find(|(_, size)| {
        let is_inside = place < *size;
        if !is_inside {
            place -= size;
        }
        is_inside
    });
    set.map_or_else(Vec::new, |set| automata.word_at(set.0, place))
}

/// Draws trees evenly, and keeps a word once in as many times as it has trees. `None` if words have
/// so many that this would take too long.
fn thin(
    trees: &TreeSampler,
    parser: &Parser,
    random: &mut Rand64,
    budget: &Budget,
) -> Result<Option<Vec<String>>> {
    for _ in 0..2000 {
        let tokens = trees.draw(random);
        let count = parser
            .parse(Input::Tokens(&tokens.iter().map(String::as_str).collect::<Vec<_>>()), budget)?
            .count()?;
        match count.to_u64().filter(|&count| count > 0 && count < 1 << 40) {
            Some(count) if random.rand_range(0..count) == 0 => return Ok(Some(tokens)),
            Some(_) => {}
            None => break,
        }
    }
    Ok(None)
}

/// Draws the trees of a normal form by their weight.
struct TreeSampler {
    slices: Slices<TreeWeights>,
    /// Each start symbol and length, with the logarithm of its weight.
    roots: Vec<((Symbol, usize), f64)>,
}

impl TreeSampler {
    fn new(
        grammar: &Grammar,
        lengths: &[usize],
        budget: &Budget,
        meter: &mut Meter,
    ) -> Result<Self> {
        let normal = rewrite::cnf(grammar, &RewriteOptions::default(), budget)?.grammar().clone();
        let mut slices = Slices::new(&normal, TreeWeights(normal.clone()), meter)?;
        slices.whole(lengths.last().copied().unwrap_or(0), meter)?;
        let starts = normal
            .start()
            .iter()
            .flat_map(|&start| lengths.iter().map(move |&length| (start.into(), length)));
        let roots: Vec<_> =
            starts.filter_map(|root| Some((root, *slices.value(root.0, root.1)?))).collect();
        if roots.is_empty() { Err(no_words()) } else { Ok(Self { slices, roots }) }
    }

    fn draw(&self, random: &mut Rand64) -> Vec<String> {
        let (slices, grammar) = (&self.slices, &self.slices.grammar);
        let (mut tokens, mut stack) = (Vec::new(), vec![pick(&self.roots, random)]);
        while let Some((symbol, length)) = stack.pop() {
            let left = match symbol {
                Symbol::Nonterminal(_) if length == 0 => continue,
                Symbol::Nonterminal(left) => left,
                Symbol::Terminal(id) => {
                    let which = random.rand_range(0..size(grammar.terminal(id)) as u64);
                    tokens.push(token(grammar.terminal(id), which as usize));
                    continue;
                }
            };
            let mut ways = Vec::new();
            for rule in grammar.rules_of(left) {
                match rule.right[..] {
                    [only] => ways.extend(
                        slices
                            .value(only, length)
                            .map(|log| ([None, Some((only, length))], log + rule.weight.ln())),
                    ),
                    [one, other] => ways.extend(
                        splits(slices.of(one), slices.of(other), length).into_iter().map(
                            |(part, a, b)| {
                                (
                                    [Some((other, length - part)), Some((one, part))],
                                    a + b + rule.weight.ln(),
                                )
                            },
                        ),
                    ),
                    _ => {}
                }
            }
            stack.extend(pick(&ways, random).into_iter().flatten());
        }
        tokens
    }
}

/// One of some choices, each with the logarithm of its weight.
fn pick<T: Copy>(choices: &[(T, f64)], random: &mut Rand64) -> T {
    let most = choices.iter().map(|choice| choice.1).fold(f64::NEG_INFINITY, f64::max);
    let weights = choices
        .iter()
        .map(|choice| (choice.0, (choice.1 - most).exp()))
        .filter(|choice| choice.1 > 0.0);
    let mut rest = random.rand_float() * weights.clone().map(|choice| choice.1).sum::<f64>();
    let picked = weights.clone().find(|choice| {
        rest -= choice.1;
        rest < 0.0
    });
    picked.or(weights.last()).expect("what has a weight has a way").0
}
