//! The kinds of value that can be summed over trees.

pub trait Value: Copy + PartialEq {
    const ZERO: Self;
    /// What a value becomes if it never stops changing, where that means anything.
    const ENDLESS: Option<Self> = None;
    fn of(weight: f64) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
}

impl Value for bool {
    const ZERO: Self = false;
    fn of(_: f64) -> Self {
        true
    }
    fn plus(self, other: Self) -> Self {
        self || other
    }
    fn times(self, other: Self) -> Self {
        self && other
    }
}

/// A number of trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tally {
    None,
    /// The remainder by a large prime.
    Some(u64),
    Infinite,
}

const PRIME: u64 = 4_294_967_291;

impl Tally {
    /// Reads a decimal number of any size, or `infinite`.
    pub fn read(text: &str) -> Self {
        match text {
            "0" => Self::None,
            "infinite" => Self::Infinite,
            _ => {
                Self::Some(text.bytes().fold(0, |sum, d| (sum * 10 + u64::from(d - b'0')) % PRIME))
            }
        }
    }
}

impl Value for Tally {
    const ZERO: Self = Self::None;
    const ENDLESS: Option<Self> = Some(Self::Infinite);
    fn of(_: f64) -> Self {
        Self::Some(1)
    }
    fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, only) | (only, Self::None) => only,
            (Self::Some(a), Self::Some(b)) => Self::Some((a + b) % PRIME),
            _ => Self::Infinite,
        }
    }
    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, _) | (_, Self::None) => Self::None,
            (Self::Some(a), Self::Some(b)) => Self::Some(a * b % PRIME),
            _ => Self::Infinite,
        }
    }
}

/// The total probability.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Total(pub f64);

impl Value for Total {
    const ZERO: Self = Self(0.0);
    fn of(weight: f64) -> Self {
        Self(weight)
    }
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

/// The probabilities of the `K` best trees, best first, padded with zeros.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Best<const K: usize>(pub [f64; K]);

impl<const K: usize> Best<K> {
    fn among(all: impl IntoIterator<Item = f64>) -> Self {
        let mut best = [0.0; K];
        for mut value in all {
            for kept in &mut best {
                (*kept, value) = (value.max(*kept), value.min(*kept));
            }
        }
        Self(best)
    }
}

impl<const K: usize> Value for Best<K> {
    const ZERO: Self = Self([0.0; K]);
    fn of(weight: f64) -> Self {
        Self::among([weight])
    }
    fn plus(self, other: Self) -> Self {
        Self::among(self.0.into_iter().chain(other.0))
    }
    fn times(self, other: Self) -> Self {
        Self::among(self.0.into_iter().flat_map(|a| other.0.map(|b| a * b)))
    }
}
