//! The kinds of score that the kernels work on.

use std::fmt::Debug;

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Simd, f32x8, f64x4};

use super::vector::Vector;
use crate::cyk::weighted::log_add;

/// A cycle whose logarithm is above this is left to the sparse route, which is exact about ties.
const NEARLY_NOTHING: f64 = -1e-6;

pub(in crate::cyk) trait Ring:
    Pod + Debug + PartialOrd + Send + Sync + 'static
{
    type Vector<S: Simd>: Vector<S, Self>;

    const ZERO: Self;
    const ONE: Self;
    /// Whether `plus` adds, rather than picks the better.
    const IS_TOTAL: bool;
    /// Whether scores are plain numbers, which must be scaled to stay within range.
    const IS_SCALED: bool = false;
    /// How many fit in 256 bits.
    const LANES: usize = 32 / size_of::<Self>();

    fn from_log(log: f64) -> Self;
    fn log(self) -> f64;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;

    /// Going round a cycle of this weight any number of times, unless that comes near diverging.
    fn star(self) -> Option<Self> {
        let log = if Self::IS_TOTAL { -(-self.log().exp()).ln_1p() } else { 0.0 };
        (self.log() < NEARLY_NOTHING).then(|| Self::from_log(log))
    }
}

macro_rules! best {
    ($(#[$meta:meta])* $name:ident, $float:ty, $vector:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Pod, Zeroable)]
        #[repr(transparent)]
        pub(in crate::cyk) struct $name($float);

        impl Ring for $name {
            type Vector<S: Simd> = $vector<S>;
            const ZERO: Self = Self(<$float>::NEG_INFINITY);
            const ONE: Self = Self(0.0);
            const IS_TOTAL: bool = false;

            fn from_log(log: f64) -> Self {
                Self(log as $float)
            }
            #[inline(always)]
            fn log(self) -> f64 {
                self.0.into()
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                if self.0 > other.0 { self } else { other }
            }
            #[inline(always)]
            fn times(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }
    };
}

best! {
    /// The best tree's logarithm, near enough to leave only a few trees in the running.
    Estimate, f32, f32x8
}

best! {
    /// The best tree's logarithm.
    Best, f64, f64x4
}

/// The total weight. Nothing is fused, so every instruction set rounds alike.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Pod, Zeroable)]
#[repr(transparent)]
pub(in crate::cyk) struct Total(f64);

impl Ring for Total {
    type Vector<S: Simd> = f64x4<S>;
    const ZERO: Self = Self(0.0);
    const ONE: Self = Self(1.0);
    const IS_TOTAL: bool = true;
    const IS_SCALED: bool = true;

    fn from_log(log: f64) -> Self {
        Self(log.exp())
    }
    fn log(self) -> f64 {
        self.0.ln()
    }
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

/// The total weight's logarithm: slow, for the inputs that [`Total`] has no range for.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Pod, Zeroable)]
#[repr(transparent)]
pub(in crate::cyk) struct LogTotal(f64);

impl Ring for LogTotal {
    type Vector<S: Simd> = [Self; 4];
    const ZERO: Self = Self(f64::NEG_INFINITY);
    const ONE: Self = Self(0.0);
    const IS_TOTAL: bool = true;

    fn from_log(log: f64) -> Self {
        Self(log)
    }
    fn log(self) -> f64 {
        self.0
    }
    fn plus(self, other: Self) -> Self {
        Self(log_add(self.0, other.0))
    }
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}
