//! A grammar as flat lists of operations on rows of scores.
//!
//! The work over splits is what costs, so rules share it. `A -> B C | B D` sums over `C` and `D`
//! first, into a row of its own, and then goes over the splits once; likewise for rules that share
//! `A` and `C`. Rules that share `B` and `C` share their product (Dunlop, Bodenstab and Roark, 2011).

use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::Layout;
use super::ring::Ring;
use crate::cyk::Engine;
use crate::cyk::compile::{NONE, Step};
use crate::cyk::weighted::or_one;
use crate::support::Lists;
use crate::support::graph::Components;

/// `target += weight × source`. In a run, also times the run's left child, over splits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operation<R> {
    pub(super) target: u32,
    pub(super) source: u32,
    /// The production whose weight this is, or `NONE`.
    pub(super) production: u32,
    pub(super) weight: R,
}

/// Operations over splits, grouped by their left child.
#[derive(Debug)]
pub(super) struct Runs<R> {
    pub(super) lefts: Vec<u32>,
    pub(super) runs: Lists<Operation<R>>,
}

impl<R: Ring> Runs<R> {
    fn new(mut all: Vec<(u32, Operation<R>)>) -> Self {
        all.sort_unstable_by_key(|(left, each)| u64::from(*left) << 32 | u64::from(each.source));
        let mut grouped = Self { lefts: Vec::new(), runs: Lists::default() };
        for run in all.chunk_by(|one, other| one.0 == other.0) {
            grouped.lefts.push(run[0].0);
            grouped.runs.push(run.iter().map(|each| each.1));
        }
        grouped
    }

    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, &[Operation<R>])> {
        (0..).zip(&self.lefts).map(|(run, &left)| (left, self.runs.of(run)))
    }

    pub(super) fn len(&self) -> usize {
        self.runs.items().len()
    }
}

#[derive(Debug)]
pub(super) struct Operations<R> {
    /// The left child is one token long.
    pub(super) first_split: Runs<R>,
    /// The right child is.
    pub(super) last_split: Runs<R>,
    pub(super) every_split: Runs<R>,
    /// These come after the others, and in order.
    pub(super) same_span: Vec<Operation<R>>,
    /// The steps inside cycles, which `same_span` has solved. Only counting rules needs them.
    pub(super) solved: Vec<Operation<R>>,
}

#[derive(Debug)]
pub(in crate::cyk) struct Plan<R> {
    /// The nodes, under their own numbers, and then the shared sums and products.
    /// This lists them in the order in which they are stored.
    pub(super) rows: Vec<u32>,
    pub(super) operations: Operations<R>,
    /// For each letter, the steps that start from it.
    pub(super) lexical: Lists<Operation<R>>,
    /// For each row, the other operand and the target of each operation that reads it.
    pub(super) readers: Lists<(u32, u32)>,
    /// For each row, the operands of each operation that adds to it.
    pub(super) writers: Lists<(u32, u32)>,
    /// The most operations in a row over one span.
    pub(super) depth: usize,
    /// The largest logarithm of a weight, or 0.
    pub(super) largest: f64,
}

/// Solving a cycle takes cubic time.
const MOST_IN_CYCLE: usize = 500;

/// With scaled scores, weights whose logarithm is within this cannot underflow unnoticed.
const WEIGHT_RANGE: f64 = 90.0;

impl<R: Ring> Plan<R> {
    /// `None` if the kernels cannot be exact on this grammar. `empty` is by node.
    pub(super) fn new(engine: &Engine, layout: &Layout, empty: &[f64]) -> Option<Self> {
        let binary = &engine.binary;
        let mut builder = Builder {
            logs: engine.log_weights(),
            rows: binary.nodes() as u32,
            same_span: Vec::new(),
            solved: Vec::new(),
            extremes: (0.0, 0.0),
        };
        let ([first_split, last_split, every_split], mut sums) = builder.add_pairs(layout);

        let (mut lexical, mut steps) = (Vec::new(), Vec::new());
        for &Step { source, target, production, .. } in binary.steps_from.items() {
            if layout.stand_in[target as usize] == target {
                let whole = binary.productions[production as usize];
                let other = if source == whole.right { whole.left } else { whole.right };
                let step = builder.operation(
                    target,
                    layout.stand_in[source as usize],
                    production,
                    or_one(empty, other),
                );
                if binary.is_letter(source) {
                    lexical.push((source - binary.nonterminals, step))
                } else {
                    steps.push((target, step))
                }
            }
        }
        let depth = builder.add_steps(&Lists::group(binary.nodes(), steps))?;
        let Builder { rows, mut same_span, solved, extremes: (smallest, largest), .. } = builder;
        // What one run reads or writes then lies together, and shares its cache lines.
        let (mut order, mut place) = (Vec::new(), vec![NONE; rows as usize]);
        let targets = [&every_split, &first_split]
            .into_iter()
            .flat_map(|runs| runs.runs.items())
            .map(|each| each.target);
        for row in
            every_split.runs.items().iter().map(|each| each.source).chain(targets).chain(0..rows)
        {
            if place[row as usize] == NONE {
                place[row as usize] = order.len() as u32;
                order.push(row);
            }
        }
        sums.sort_unstable_by_key(|each| place[each.source as usize]);
        same_span.extend(sums);
        let operations = Operations { first_split, last_split, every_split, same_span, solved };
        if R::IS_SCALED && largest.max(-smallest) > WEIGHT_RANGE {
            return None;
        }

        let runs = [&operations.first_split, &operations.last_split, &operations.every_split];
        let pairs = runs
            .into_iter()
            .flat_map(Runs::iter)
            .flat_map(|(left, run)| run.iter().map(move |each| [each.target, left, each.source]));
        let all: Vec<_> = pairs
            .chain(operations.same_span.iter().map(|each| [each.target, each.source, each.source]))
            .collect();
        // Whether a short row has scores is known from the start, so the other operand can do the asking.
        let is_long = |row: u32| layout.is_short.get(row as usize) != Some(&true);
        let readers = all.iter().flat_map(|&[target, left, right]| {
            let second = (left != right && is_long(left)).then_some((left, (right, target)));
            std::iter::once((right, (left, target))).chain(second)
        });
        Some(Self {
            rows: order,
            readers: Lists::group(rows as usize, readers),
            writers: Lists::group(
                rows as usize,
                all.iter().map(|&[target, left, right]| (target, (left, right))),
            ),
            lexical: Lists::group(binary.letters.len(), lexical),
            operations,
            depth: depth + 3,
            largest,
        })
    }
}

struct Builder<'a, R> {
    logs: &'a [f64],
    rows: u32,
    same_span: Vec<Operation<R>>,
    solved: Vec<Operation<R>>,
    /// The least and the greatest logarithm of any weight above zero.
    extremes: (f64, f64),
}

impl<R: Ring> Builder<'_, R> {
    fn operation(
        &mut self,
        target: u32,
        source: u32,
        production: u32,
        factor: f64,
    ) -> Operation<R> {
        let log = or_one(self.logs, production) + factor;
        if log > f64::NEG_INFINITY {
            self.extremes = (self.extremes.0.min(log), self.extremes.1.max(log));
        }
        Operation { target, source, production, weight: R::from_log(log) }
    }

    /// The work over the first, the last and every split; and the shared sums, which come last.
    fn add_pairs(&mut self, layout: &Layout) -> ([Runs<R>; 3], Vec<Operation<R>>) {
        let [mut first, mut last, mut general] = [Vec::new(), Vec::new(), Vec::new()];
        for target in 0..layout.pairs.keys() {
            for pair in layout.pairs.of(target) {
                let list =
                    match [pair.left, pair.right].map(|child| layout.is_short[child as usize]) {
                        [true, _] => &mut first,
                        [_, true] => &mut last,
                        _ => &mut general,
                    };
                list.push((pair.left, self.operation(target, pair.right, pair.production, 0.0)));
            }
        }

        // The rules of a group differ in one of these: their target, their left or their right child.
        let parts = |&(left, each): &(u32, Operation<R>)| [each.target, left, each.source];
        let key = |rule: &(u32, Operation<R>), varying: usize| {
            let parts = parts(rule);
            u64::from(parts[(varying + 1) % 3]) << 32 | u64::from(parts[(varying + 2) % 3])
        };
        let mut children = [2, 1];
        children.sort_by_cached_key(|&varying| {
            general.iter().map(|rule| key(rule, varying)).collect::<FxHashSet<_>>().len()
        });
        let (mut every, mut sums) = (Vec::new(), Vec::new());
        for varying in children.into_iter().chain([0]) {
            general.sort_unstable_by_key(|rule| key(rule, varying));
            for group in std::mem::take(&mut general)
                .chunk_by(|one, other| key(one, varying) == key(other, varying))
            {
                if let [only] = group {
                    general.push(*only);
                    continue;
                }
                for rule in group {
                    match varying {
                        0 => self.same_span.push(Operation { source: self.rows, ..rule.1 }),
                        _ => sums.push(Operation {
                            target: self.rows,
                            source: parts(rule)[varying],
                            ..rule.1
                        }),
                    }
                }
                let mut shared = parts(&group[0]);
                shared[varying] = self.rows;
                every.push((shared[1], self.operation(shared[0], shared[2], NONE, 0.0)));
                self.rows += 1;
            }
        }
        every.extend(general);
        ([first, last, every].map(Runs::new), sums)
    }

    /// Adds the steps into each target, sources first, and returns the longest chain's length.
    fn add_steps(&mut self, steps: &Lists<Operation<R>>) -> Option<usize> {
        let beneath = Lists::group(
            steps.keys() as usize,
            steps.items().iter().map(|step| (step.target, step.source)),
        );
        let components = Components::of(&beneath);
        let mut depths = vec![0; components.members.keys() as usize];
        for component in 0..components.members.keys() {
            let members = components.members.of(component);
            let (before, mut depth) = (self.solved.len(), 0);
            for &step in members.iter().flat_map(|&member| steps.of(member)) {
                let source = components.id[step.source as usize];
                depth = depth.max(depths[source as usize]);
                if source == component { &mut self.solved } else { &mut self.same_span }.push(step);
            }
            depths[component as usize] = depth + 2 * members.len() - 1;
            if self.solved.len() > before {
                self.solve(members, before)?;
            }
        }
        depths.into_iter().max()
    }

    /// Gaussian elimination on a cycle, whose steps are those of `solved` from `first` on.
    fn solve(&mut self, members: &[u32], first: usize) -> Option<()> {
        let size = Some(members.len()).filter(|&size| size <= MOST_IN_CYCLE)?;
        let place: FxHashMap<u32, usize> = members.iter().copied().zip(0..).collect();
        let mut matrix = vec![vec![R::ZERO; size]; size];
        for step in &self.solved[first..] {
            let entry = &mut matrix[place[&step.target]][place[&step.source]];
            *entry = entry.plus(step.weight);
        }
        let mut add = |target: usize, source: usize, weight: R| {
            if weight != R::ZERO {
                let operation =
                    self.operation(members[target], members[source], NONE, weight.log());
                self.same_span.push(operation);
            }
        };
        for via in 0..size {
            let (above, below) = matrix.split_at_mut(via + 1);
            let (pivot, star) = (above[via][via], above[via][via].star()?);
            above[via].iter_mut().for_each(|entry| *entry = entry.times(star));
            if R::IS_TOTAL {
                add(via, via, pivot.times(star));
            }
            for (target, row) in (via + 1..).zip(below).filter(|(_, row)| row[via] != R::ZERO) {
                let there = row[via];
                add(target, via, there);
                for (entry, onward) in row.iter_mut().zip(&above[via]).skip(via + 1) {
                    *entry = entry.plus(there.times(*onward));
                }
            }
        }
        for (target, row) in matrix.iter().enumerate().rev() {
            row.iter()
                .enumerate()
                .skip(target + 1)
                .for_each(|(source, &weight)| add(target, source, weight));
        }
        Some(())
    }
}
