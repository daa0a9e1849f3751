//! The vector work: one length, with a lane for each of several end positions.
//!
//! A right child ends where its parent does, so its scores lie in the same lanes of the same block,
//! which stays in the cache. Only the left children, which are few, come from anywhere else.

use fearless_simd::Simd;

use super::plan::{Operations, Runs};
use super::ring::Ring;
use super::vector::{Lanes, Vector, add_to, is_zero};

/// The scores of the rows that are left children, as `[length][row][start]`.
#[derive(Debug)]
pub(super) struct Lefts<R> {
    pub(super) cells: Vec<R>,
    /// For each length from 1, where it begins and how long its rows are.
    pub(super) places: Vec<(usize, usize)>,
}

impl<R: Ring> Lefts<R> {
    pub(super) fn new(rows: usize, tokens: usize) -> Self {
        let mut size = 0;
        let place = |length| {
            let stride = tokens - length + R::LANES;
            size += rows * stride;
            (size - rows * stride, stride)
        };
        let places = (1..=tokens).map(place).collect();
        Self { cells: vec![R::ZERO; size], places }
    }

    /// The vector whose last lane starts at `start`. Spans that would start before 0 score zero.
    #[inline(always)]
    pub(super) fn at(&self, length: usize, row: u32, start: usize) -> usize {
        let (offset, stride) = self.places[length - 1];
        offset + row as usize * stride + start
    }
}

pub(super) struct Work<'a, R> {
    pub(super) lefts: &'a Lefts<R>,
    /// The block's shorter lengths, each as long as `current`.
    pub(super) shorter: &'a [Lanes],
    pub(super) current: &'a mut [Lanes],
    pub(super) length: usize,
    /// Of the span in the last lane.
    pub(super) start: usize,
}

impl<R: Ring> Work<'_, R> {
    #[inline(always)]
    pub(super) fn run<S: Simd>(mut self, simd: S, operations: &Operations<R>) {
        let length = self.length;
        if length > 1 {
            self.products::<S, 1>(simd, &operations.first_split, 1);
            self.products::<S, 1>(simd, &operations.last_split, length - 1);
        }
        for split in (1..length).step_by(4) {
            match length - split {
                1 => self.products::<S, 1>(simd, &operations.every_split, split),
                2 => self.products::<S, 2>(simd, &operations.every_split, split),
                3 => self.products::<S, 3>(simd, &operations.every_split, split),
                _ => self.products::<S, 4>(simd, &operations.every_split, split),
            }
        }
        let current = self.current;
        for each in &operations.same_span {
            let scores = current[each.source as usize].load::<S, R>(simd);
            add_to(simd, current[each.target as usize].scores_mut(), each.weight, scores);
        }
    }

    /// Over `N` splits, whose left children are `split` tokens long and more.
    #[inline(always)]
    fn products<S: Simd, const N: usize>(&mut self, simd: S, runs: &Runs<R>, split: usize) {
        let (current, lefts) = (&mut *self.current, self.lefts);
        let rows = current.len();
        let mut rights: [&[Lanes]; N] = [&[]; N];
        for (at, right) in rights.iter_mut().enumerate() {
            *right = &self.shorter[(self.length - split - at - 1) * rows..][..rows];
        }
        for (row, run) in runs.iter() {
            if N == 1 && is_zero(&lefts.cells[lefts.at(split, row, self.start)..]) {
                continue;
            }
            let mut left: [R::Vector<S>; N] = [Vector::repeat(simd, R::ZERO); N];
            for (at, left) in left.iter_mut().enumerate() {
                *left = Vector::load(simd, &lefts.cells[lefts.at(split + at, row, self.start)..]);
            }
            for each in run {
                let source = each.source as usize;
                let mut sum = left[0].times(rights[0][source].load::<S, R>(simd));
                for at in 1..N {
                    sum = sum.plus(left[at].times(rights[at][source].load::<S, R>(simd)));
                }
                add_to(simd, current[each.target as usize].scores_mut(), each.weight, sum);
            }
        }
    }
}
