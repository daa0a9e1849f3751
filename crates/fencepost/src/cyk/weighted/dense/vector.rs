//! Vectors of scores. Lanes never mix, so every instruction set gives the same results.

use bytemuck::{cast, cast_slice, cast_slice_mut};
use fearless_simd::{f32x8, f64x4, prelude::*};

use super::ring::{Best, Estimate, LogTotal, Ring, Total};

pub(in crate::cyk) trait Vector<S, R>: Copy {
    /// These take the first lanes of a slice.
    fn load(simd: S, cells: &[R]) -> Self;
    fn store(self, cells: &mut [R]);
    fn repeat(simd: S, score: R) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
}

macro_rules! vector {
    ($ring:ty, $vector:ident, $plus:path, $times:path) => {
        impl<S: Simd> Vector<S, $ring> for $vector<S> {
            #[inline(always)]
            fn load(simd: S, cells: &[$ring]) -> Self {
                Self::from_slice(simd, cast_slice(&cells[..<$ring>::LANES]))
            }
            #[inline(always)]
            fn store(self, cells: &mut [$ring]) {
                self.store_slice(cast_slice_mut(&mut cells[..<$ring>::LANES]));
            }
            #[inline(always)]
            fn repeat(simd: S, score: $ring) -> Self {
                Self::splat(simd, cast(score))
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                $plus(self, other)
            }
            #[inline(always)]
            fn times(self, other: Self) -> Self {
                $times(self, other)
            }
        }
    };
}

vector!(Estimate, f32x8, Self::max, std::ops::Add::add);
vector!(Best, f64x4, Self::max, std::ops::Add::add);
vector!(Total, f64x4, std::ops::Add::add, std::ops::Mul::mul);

impl<S> Vector<S, LogTotal> for [LogTotal; 4] {
    fn load(_: S, cells: &[LogTotal]) -> Self {
        std::array::from_fn(|lane| cells[lane])
    }
    fn store(self, cells: &mut [LogTotal]) {
        cells[..4].copy_from_slice(&self);
    }
    fn repeat(_: S, score: LogTotal) -> Self {
        [score; 4]
    }
    #[inline(never)]
    fn plus(self, other: Self) -> Self {
        std::array::from_fn(|lane| self[lane].plus(other[lane]))
    }
    fn times(self, other: Self) -> Self {
        std::array::from_fn(|lane| self[lane].times(other[lane]))
    }
}

/// 256 bits of scores, as they lie in memory.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(32))]
pub(super) struct Lanes([u64; 4]);

impl Lanes {
    #[inline(always)]
    pub(super) fn zero<R: Ring>() -> Self {
        let mut lanes = Self([0; 4]);
        lanes.scores_mut().fill(R::ZERO);
        lanes
    }

    #[inline(always)]
    fn scores_mut<R: Ring>(&mut self) -> &mut [R] {
        cast_slice_mut(&mut self.0)
    }

    #[inline(always)]
    fn load<S: Simd, R: Ring>(&self, simd: S) -> R::Vector<S> {
        Vector::load(simd, cast_slice(&self.0))
    }

    /// The sum of a vector's lanes, in their order.
    #[inline(always)]
    pub(super) fn total<S: Simd, R: Ring>(vector: R::Vector<S>) -> R {
        let mut lanes = Self([0; 4]);
        vector.store(lanes.scores_mut());
        lanes.scores_mut().iter().copied().fold(R::ZERO, R::plus)
    }
}

/// `target += factor × source`.
#[inline(always)]
pub(super) fn add_to<S: Simd, R: Ring>(
    simd: S,
    target: &mut [Lanes],
    factor: R::Vector<S>,
    source: &[Lanes],
) {
    for (target, source) in target.iter_mut().zip(source) {
        factor
            .times(source.load::<S, R>(simd))
            .plus(target.load::<S, R>(simd))
            .store(target.scores_mut());
    }
}

/// The sum of the products, lane by lane.
#[inline(always)]
pub(super) fn dot<S: Simd, R: Ring>(simd: S, one: &[Lanes], other: &[Lanes]) -> R::Vector<S> {
    let mut sum: R::Vector<S> = Vector::repeat(simd, R::ZERO);
    for (one, other) in one.iter().zip(other) {
        sum = sum.plus(one.load::<S, R>(simd).times(other.load::<S, R>(simd)));
    }
    sum
}

/// The least and the greatest of 1 and the plain numbers above zero.
#[inline(always)]
pub(super) fn extremes<S: Simd>(simd: S, rows: &[Lanes]) -> (f64, f64) {
    let (zero, one) = (f64x4::splat(simd, 0.0), f64x4::splat(simd, 1.0));
    let (mut least, mut most) = (one, one);
    for row in rows {
        let scores = row.load::<S, Total>(simd);
        least = least.min(scores.simd_gt(zero).select(scores, one));
        most = most.max(scores);
    }
    (least.reduce_min(), most.reduce_max())
}
