//! The scores of the spans that start at one position: a row for each symbol, a lane for each end.

use bytemuck::{cast_slice, cast_slice_mut};

use super::plan::Operation;
use super::ring::Ring;
use super::vector::Lanes;

/// Only rows that have been added to are stored. Lane 0 is the end of the input, so the rows of any
/// two starts line up.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    /// How many vectors a row has.
    pub(super) width: usize,
    /// Where each row lies in `cells`. At 0 is a row of zeros, for all that are not stored.
    pub(super) places: Vec<u32>,
    /// All are zero from `used` on.
    pub(super) cells: Vec<Lanes>,
    pub(super) used: usize,
}

impl Rows {
    /// Starts again with no rows, out of `count`.
    pub(super) fn reset<R: Ring>(&mut self, count: usize, width: usize) {
        self.cells[..self.used].fill(Lanes::zero::<R>());
        (self.places, self.width, self.used) = (vec![0; count], width, width);
        self.make_room::<R>(0);
    }

    /// The rows, in no more memory than they need. This must then be reset.
    pub(super) fn take(&mut self) -> Self {
        Self {
            places: std::mem::take(&mut self.places),
            cells: self.cells[..self.used].to_vec(),
            ..*self
        }
    }

    /// So that this many more rows can be opened.
    #[inline(always)]
    pub(super) fn make_room<R: Ring>(&mut self, rows: usize) {
        let size = self.used + rows * self.width;
        if self.cells.len() < size {
            self.cells.resize(size, Lanes::zero::<R>());
        }
    }

    /// The place of a score among all the lanes, if its row is stored.
    #[inline(always)]
    pub(super) fn lane<R: Ring>(&self, row: u32, lane: usize) -> Option<usize> {
        let place = self.places[row as usize] as usize;
        (place != 0).then_some(place * R::LANES + lane)
    }

    #[inline(always)]
    pub(super) fn get<R: Ring>(&self, row: u32, lane: usize) -> R {
        cast_slice(&self.cells)[self.places[row as usize] as usize * R::LANES + lane]
    }

    pub(super) fn add<R: Ring>(&mut self, row: u32, lane: usize, score: R) {
        self.make_room::<R>(1);
        let place = open(&mut self.places[row as usize], &mut self.used, self.width);
        let own: &mut R = &mut cast_slice_mut(&mut self.cells)[place * R::LANES + lane];
        *own = own.plus(score);
    }

    /// Applies steps to one span.
    #[inline(always)]
    pub(super) fn take_steps<R: Ring>(&mut self, steps: &[Operation<R>], lane: usize) {
        self.make_room::<R>(steps.len().min(self.places.len()));
        let (places, mut used, width) = (&mut self.places[..], self.used, self.width);
        let scores: &mut [R] = &mut cast_slice_mut(&mut self.cells)[lane..];
        for step in steps {
            let score = scores[places[step.source as usize] as usize * R::LANES];
            if score != R::ZERO {
                let own = &mut scores
                    [open(&mut places[step.target as usize], &mut used, width) * R::LANES];
                *own = own.plus(step.weight.times(score));
            }
        }
        self.used = used;
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.places[..]) + size_of_val(&self.cells[..])
    }
}

/// A row's place, which it is given now if it has none.
#[inline(always)]
pub(super) fn open(place: &mut u32, used: &mut usize, width: usize) -> usize {
    if *place == 0 {
        *place = *used as u32;
        *used += width;
    }
    *place as usize
}
