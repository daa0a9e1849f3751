//! What the spans that start at a position offer to the near children that end there.
//!
//! The work over splits is what costs, so rules share it: for `A -> B C | B D`, the rows of `C` and
//! `D` are weighed and summed once, and every `B` that ends here then takes that one sum.

use std::ops::Range;

use bytemuck::cast_slice;
use fearless_simd::Simd;

use super::plan::Plan;
use super::ring::Ring;
use super::rows::{Rows, open};
use super::vector::{Lanes, Vector, add_to};
use crate::budget::bytes_of;
use crate::support::ones;

#[derive(Debug, Default)]
pub(super) struct Offers {
    /// How many vectors a sum has.
    pub(super) width: usize,
    /// Sorted by near child.
    pub(super) runs: Vec<Run>,
    /// Sorted within each run.
    pub(super) targets: Vec<u32>,
    /// For each target.
    pub(super) sums: Vec<Lanes>,
}

/// The targets of one near child.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub(super) near: u32,
    first: u32,
    end: u32,
}

impl Run {
    #[inline(always)]
    pub(super) fn range(self) -> Range<usize> {
        self.first as usize..self.end as usize
    }
}

/// Runs a kernel with its width as a constant, where that is small.
macro_rules! with_width {
    ($width:ident = $value:expr, $kernel:block) => {
        match $value {
            1 => {
                let $width = 1;
                $kernel
            }
            2 => {
                let $width = 2;
                $kernel
            }
            3 => {
                let $width = 3;
                $kernel
            }
            4 => {
                let $width = 4;
                $kernel
            }
            $width => $kernel,
        }
    };
}

/// Finds the joins in these lists whose far child has a row.
#[inline(never)]
pub(super) fn find_live<R: Ring>(plan: &Plan<R>, rows: &Rows, lists: &[u32], live: &mut Vec<u32>) {
    live.clear();
    for range in lists.iter().map(|&list| plan.joins.range(list)) {
        let fars = &plan.fars[range.start as usize..range.end as usize];
        let places = &rows.places[..];
        for (first, fars) in range.step_by(64).zip(fars.chunks(64)) {
            // A branch on each would be mispredicted half the time.
            let mask = fars
                .iter()
                .rev()
                .fold(0, |mask, &far| 2 * mask + u64::from(places[far as usize] != 0));
            let mut bits = ones(mask);
            live.extend((0..mask.count_ones()).map(|_| first + bits.next().unwrap_or(0)));
        }
    }
}

impl Offers {
    #[inline(always)]
    pub(super) fn new<S: Simd, R: Ring>(
        simd: S,
        plan: &Plan<R>,
        rows: &Rows,
        live: &[u32],
    ) -> Self {
        let (mut targets, mut count) = (vec![0; live.len()], 0);
        for (join, sum) in with_sums(plan, live) {
            (targets[sum], count) = (plan.joins.items()[join].group, sum + 1);
        }
        targets.truncate(count);
        let (mut runs, mut first) = (Vec::new(), 0);
        let near_of = |group: &u32| plan.groups[*group as usize].0;
        for groups in targets.chunk_by_mut(|one, other| near_of(one) == near_of(other)) {
            let end = first + groups.len() as u32;
            runs.push(Run {
                near: near_of(&groups[0]),
                first: std::mem::replace(&mut first, end),
                end,
            });
            groups.iter_mut().for_each(|group| *group = plan.groups[*group as usize].1);
        }
        runs.sort_by_key(|run| run.near);

        let mut sums = vec![Lanes::zero::<R>(); targets.len() * rows.width];
        with_width!(width = rows.width, {
            for (join, sum) in with_sums(plan, live) {
                let far = &rows.cells[rows.places[plan.fars[join] as usize] as usize..][..width];
                let weight = Vector::repeat(simd, plan.joins.items()[join].weight);
                add_to::<S, R>(simd, &mut sums[sum * width..][..width], weight, far);
            }
        });
        Self { width: rows.width, runs, targets, sums }
    }

    /// Joins the near children that end here, in this lane of their rows, to what is offered.
    /// Says whether all of them were below `most`.
    #[inline(always)]
    pub(super) fn join<S: Simd, R: Ring>(
        &self,
        simd: S,
        rows: &mut Rows,
        lane: usize,
        most: R,
    ) -> bool {
        rows.make_room::<R>(self.targets.len().min(rows.places.len()));
        let (places, cells, mut used) = (&mut rows.places[..], &mut rows.cells[..], rows.used);
        let (own_width, mut is_in_range) = (rows.width, true);
        with_width!(width = self.width, {
            for run in &self.runs {
                let score: R =
                    cast_slice(cells)[places[run.near as usize] as usize * R::LANES + lane];
                if score == R::ZERO {
                    continue;
                }
                is_in_range &= !R::IS_SCALED || score < most;
                let score = R::Vector::<S>::repeat(simd, score);
                let (fours, rest) = self.targets[run.range()].as_chunks::<4>();
                let (first, last) =
                    self.sums[run.first as usize * width..].split_at(fours.len() * 4 * width);
                // Looking up four rows before writing to any lets the processor overlap them.
                for (targets, sums) in fours.iter().zip(first.chunks_exact(4 * width)) {
                    let mut four = [0; 4];
                    for (place, &target) in four.iter_mut().zip(targets) {
                        *place = open(&mut places[target as usize], &mut used, own_width);
                    }
                    for (place, sum) in four.into_iter().zip(sums.chunks_exact(width)) {
                        add_to::<S, R>(simd, &mut cells[place..place + width], score, sum);
                    }
                }
                for (&target, sum) in rest.iter().zip(last.chunks_exact(width)) {
                    let place = open(&mut places[target as usize], &mut used, own_width);
                    add_to::<S, R>(simd, &mut cells[place..place + width], score, sum);
                }
            }
        });
        rows.used = used;
        is_in_range
    }

    /// What is offered to a near child for a target, in one lane.
    pub(super) fn get<R: Ring>(&self, near: u32, target: u32, lane: usize) -> Option<R> {
        let range = self.runs[self.runs.binary_search_by_key(&near, |run| run.near).ok()?].range();
        let at = range.start + self.targets[range].binary_search(&target).ok()?;
        Some(cast_slice(&self.sums)[at * self.width * R::LANES + lane])
    }

    /// The most vector steps that joining takes.
    pub(super) fn steps(&self) -> usize {
        self.runs.len() + self.sums.len()
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.runs) + bytes_of(&self.targets) + size_of_val(&self.sums[..])
    }
}

/// The index of each live join, and of the sum that it goes into.
#[inline(always)]
pub(super) fn with_sums<R>(plan: &Plan<R>, live: &[u32]) -> impl Iterator<Item = (usize, usize)> {
    let (joins, mut count, mut last) = (plan.joins.items(), 0, u32::MAX);
    live.iter().map(move |&join| {
        let group = joins[join as usize].group;
        count += usize::from(std::mem::replace(&mut last, group) != group);
        (join as usize, count - 1)
    })
}
