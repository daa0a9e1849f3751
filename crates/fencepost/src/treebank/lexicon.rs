//! Smooths the counts of words under tags, and learns from rare words what unknown ones may be.

use std::collections::BTreeMap;

use crate::grammar::{Nonterminal, shapes};

/// How much of something goes with each tag.
type Tags = BTreeMap<Nonterminal, f64>;

/// A shape needs this many rare words to get rules of its own.
const LEAST_FOR_SHAPE: f64 = 5.0;
/// A word seen at most this often may also have the other tags of its shape.
const OPEN_UP_TO: f64 = 10.0;
/// A tag that was never seen with a word needs this share of it to get a rule.
const LEAST_SHARE: f64 = 0.005;

#[derive(Debug, Default)]
pub(super) struct Lexicon {
    /// For each word, its tags inside a sentence and at the start of one.
    words: BTreeMap<String, [Tags; 2]>,
}

fn sum(tags: &Tags) -> f64 {
    tags.values().sum()
}

fn add(to: &mut Tags, tags: &Tags, factor: f64) {
    tags.iter().for_each(|(&tag, count)| *to.entry(tag).or_default() += count * factor);
}

/// The counts, with as much again as `strength` sightings of the prior, scaled to the same sum.
fn smoothed(counts: &Tags, prior: &Tags, strength: f64) -> Tags {
    let (mut mixed, own) = (Tags::new(), sum(counts));
    add(&mut mixed, counts, own / (own + strength));
    add(&mut mixed, prior, own / (own + strength) * strength / sum(prior));
    mixed
}

impl Lexicon {
    pub(super) fn add(&mut self, tag: Nonterminal, word: &str, is_first: bool) {
        if !self.words.contains_key(word) {
            self.words.insert(word.to_owned(), Default::default());
        }
        if let Some(places) = self.words.get_mut(word) {
            *places[usize::from(is_first)].entry(tag).or_default() += 1.0;
        }
    }

    fn totals(&self) -> impl Iterator<Item = (&String, &[Tags; 2], Tags)> {
        self.words.iter().map(|(word, places)| {
            let mut total = places[0].clone();
            add(&mut total, &places[1], 1.0);
            (word, places, total)
        })
    }

    /// Each terminal, with its count under each tag. `family` names the tag that one was split from.
    pub(super) fn counts<'a>(
        &self,
        rare: usize,
        family: impl Fn(Nonterminal) -> &'a str,
    ) -> Vec<(String, Tags)> {
        let Some(fewest) =
            self.totals().map(|each| sum(&each.2) as usize).min().filter(|_| rare > 0)
        else {
            return self.totals().map(|(word, _, total)| (word.clone(), total)).collect();
        };
        let known = self.shapes(rare.max(fewest) as f64);

        // A word seen under one split of a tag may stand under the others, as uncommon words do.
        let mut families: BTreeMap<&str, Tags> = BTreeMap::new();
        for (_, _, total) in self.totals().filter(|each| sum(&each.2) <= 2.0 * OPEN_UP_TO) {
            total.iter().for_each(|(&tag, count)| {
                *families.entry(family(tag)).or_default().entry(tag).or_default() += count
            });
        }
        let shared = |seen: &Tags, counts: Tags| {
            let mut prior = Tags::new();
            for (&tag, &count) in &counts {
                let alone = Tags::from([(tag, 1.0)]);
                let kin = families.get(family(tag)).unwrap_or(&alone);
                add(&mut prior, kin, count / sum(kin));
            }
            let (mut counts, least) = (smoothed(&counts, &prior, 1.0), sum(&counts) * LEAST_SHARE);
            counts.retain(|tag, count| *count > least || seen.contains_key(tag));
            counts
        };

        let words = self.totals().map(|(word, places, total)| {
            let shape = shapes(word, places[0].is_empty()).find_map(|shape| known.get(&shape));
            let counts = match shape.filter(|_| sum(&total) <= OPEN_UP_TO) {
                Some(shape) => smoothed(&total, shape, 0.3),
                None => total.clone(),
            };
            (word.clone(), shared(&total, counts))
        });
        let unknown = known.iter().map(|(shape, counts)| {
            let likeliest = counts.iter().max_by(|one, other| one.1.total_cmp(other.1));
            (
                shape.clone(),
                shared(
                    &likeliest.map(|(&tag, &count)| (tag, count)).into_iter().collect(),
                    counts.clone(),
                ),
            )
        });
        words.chain(unknown).collect()
    }

    /// The tags of each shape, leaning on those of the next more general one. They sum to how many
    /// rare words would be read as it, and at least to 1.
    fn shapes(&self, rare: f64) -> BTreeMap<String, Tags> {
        let rare_words = self.totals().filter(|each| sum(&each.2) <= rare);
        let sightings = rare_words
            .flat_map(|(word, places, _)| [(word, false, &places[0]), (word, true, &places[1])]);
        let ladder = |(word, is_first, tags): (&String, bool, &'_ Tags)| {
            let mut ladder: Vec<String> = shapes(word, is_first).collect();
            ladder.dedup();
            (ladder, tags.clone())
        };
        let mut ladders: Vec<_> = sightings.filter(|each| !each.2.is_empty()).map(ladder).collect();
        let mut seen: BTreeMap<String, Tags> = BTreeMap::new();
        for (ladder, tags) in &ladders {
            ladder.iter().for_each(|shape| add(seen.entry(shape.clone()).or_default(), tags, 1.0));
        }

        let (mut known, mut masses) =
            (BTreeMap::<String, Tags>::new(), BTreeMap::<String, f64>::new());
        for (ladder, tags) in &mut ladders {
            ladder.retain(|shape| shape == "<unk>" || sum(&seen[shape]) >= LEAST_FOR_SHAPE);
            *masses.entry(ladder[0].clone()).or_default() += sum(tags);
            for (at, shape) in ladder.iter().enumerate().rev() {
                if !known.contains_key(shape) {
                    let general =
                        ladder.get(at + 1).map_or(&seen[shape], |general| &known[general]);
                    known.insert(shape.clone(), smoothed(&seen[shape], general, LEAST_FOR_SHAPE));
                }
            }
        }
        for (shape, tags) in &mut known {
            let factor = masses.get(shape).unwrap_or(&1.0) / sum(tags);
            let least = sum(tags) * LEAST_SHARE.min(1.0 / tags.len() as f64) / 10.0;
            tags.retain(|_, count| *count > least);
            tags.values_mut().for_each(|count| *count *= factor);
        }
        known
    }
}
