//! Quantities and ids. They are distinct integer types, so sums are exact and cannot be mixed up.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub struct $name(#[doc(hidden)] pub i64);

        impl $name {
            /// Nothing.
            pub const ZERO: Self = Self(0);
            /// More than any real value, yet safe to add to and subtract from.
            pub const UNLIMITED: Self = Self(i64::MAX / 8);

            /// From a count of its smallest steps.
            pub const fn from_raw(steps: i64) -> Self {
                Self(steps)
            }

            /// As a count of its smallest steps.
            pub const fn raw(self) -> i64 {
                self.0
            }
        }

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl Neg for $name {
            type Output = Self;
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $name {
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
                values.fold(Self::ZERO, Add::add)
            }
        }
    };
}

quantity! {
    /// A moment since the start of a run, or a duration, in whole milliseconds.
    Time
}

quantity! {
    /// A length in whole centimetres.
    Distance
}

quantity! {
    /// What a plan costs: a distance weighted by the vehicle's cost per distance.
    Cost
}

/// As `round`, which is a slow call on processors that a portable build must allow for.
#[inline]
fn rounded(value: f64) -> i64 {
    let whole = value as i64;
    let rest = value - whole as f64;
    whole.saturating_add(i64::from(rest >= 0.5) - i64::from(rest <= -0.5))
}

impl Time {
    /// Rounds to the millisecond.
    #[inline]
    pub fn from_seconds(seconds: f64) -> Self {
        Self(rounded(seconds * 1000.0))
    }

    /// This time in seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / 1000.0
    }

    /// The start of tick number `count`, where `self` is the length of a tick.
    pub fn times(self, count: u32) -> Self {
        Self(self.0 * i64::from(count))
    }

    /// The first tick that starts at or after this moment.
    pub fn in_ticks(self, tick: Self) -> u32 {
        u32::try_from((self.0 + tick.0 - 1) / tick.0).unwrap_or(u32::MAX)
    }
}

impl Distance {
    /// Rounds to the centimetre.
    #[inline]
    pub fn from_metres(metres: f64) -> Self {
        Self(rounded(metres * 100.0))
    }

    /// This distance in metres.
    pub fn metres(self) -> f64 {
        self.0 as f64 / 100.0
    }

    /// This distance in kilometres.
    pub fn km(self) -> f64 {
        self.0 as f64 / 100_000.0
    }
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub struct $name(#[doc(hidden)] pub u32);

        impl $name {
            /// The number that the result tables use for it, counted from 0.
            pub fn index(self) -> usize {
                self.0 as usize
            }

            /// The one that the result tables give this number.
            pub const fn from_index(index: u32) -> Self {
                Self(index)
            }
        }
    };
}

id! {
    /// A place where a vehicle can stop or turn. The sources are the first nodes of a network.
    NodeId
}

id! {
    /// A directed link or street, which a vehicle drives from end to end.
    EdgeId
}

id! {
    /// A request. Ids follow the order of release.
    RequestId
}

id! {
    /// A vehicle.
    VehicleId
}

#[cfg(test)]
mod tests {
    #[test]
    fn rounding_is_that_of_the_standard_library() {
        let halves = (-9..=9).map(|halves| f64::from(halves) / 2.0);
        let far = [4.6e15 - 0.5, 9.3e18, f64::MAX, f64::INFINITY, f64::NAN];
        for value in halves.chain(far).chain(far.map(|it| -it)) {
            for value in [value.next_down(), value, value.next_up()] {
                assert_eq!(super::rounded(value), value.round() as i64, "{value}");
            }
        }
    }
}
