//! The rules, and the record of where they are broken.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use crate::units::Time;

/// One fault often breaks a rule again at every later event.
pub(super) const MOST_KEPT_OF_A_RULE: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rule {
    Tables,
    ModelSettings,
    Movement,
    Turn,
    Access,
    Shift,
    Depot,
    Errand,
    Battery,
    Charging,
    Reposition,
    Promise,
    Window,
    Ride,
    Boarding,
    Seats,
    Pooling,
    Passenger,
    Walk,
    Stranded,
    Schedule,
    Reach,
    Hops,
    Channel,
    Outcome,
    Distance,
    Money,
    Totals,
    Hours,
    Demand,
    Bound,
}

impl Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Violation {
    pub rule: Rule,
    pub time: Option<Time>,
    pub what: String,
}

impl Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let when = self.time.map(|time| format!(" at {} s", time.seconds())).unwrap_or_default();
        write!(f, "[{}]{when}: {}", self.rule, self.what)
    }
}

#[derive(Default)]
pub(super) struct Log {
    /// The moment being replayed.
    pub now: Option<Time>,
    violations: Vec<Violation>,
    counts: BTreeMap<Rule, usize>,
}

impl Log {
    pub(super) fn report(&mut self, rule: Rule, what: fmt::Arguments) {
        let count = self.counts.entry(rule).or_default();
        *count += 1;
        if *count <= MOST_KEPT_OF_A_RULE {
            self.violations.push(Violation { rule, time: self.now, what: what.to_string() });
        }
    }

    /// Reports `what` unless `holds`, and returns `holds`.
    pub(super) fn require(&mut self, holds: bool, rule: Rule, what: fmt::Arguments) -> bool {
        if !holds {
            self.report(rule, what);
        }
        holds
    }

    /// For rules that are about a row, and not about the moment being replayed.
    pub(super) fn timeless<T>(&mut self, verify: impl FnOnce(&mut Self) -> T) -> T {
        let now = self.now.take();
        let result = verify(self);
        self.now = now;
        result
    }

    /// Compares each column's stated value with the right one.
    pub(super) fn compare(&mut self, row: impl Display, columns: &[Comparison]) {
        for &Comparison { rule, column, stated, right } in columns {
            let agree = match (stated, right) {
                (Some(a), Some(b)) => (a - b).abs() <= 1e-6 + 1e-9 * b.abs(),
                _ => stated == right,
            };
            if !agree {
                let [stated, right] =
                    [stated, right].map(|cell| cell.map_or("null".into(), |v| v.to_string()));
                self.report(rule, format_args!("{row} has `{column}` {stated}, not {right}"));
            }
        }
    }

    pub(super) fn into_violations(self) -> Vec<Violation> {
        self.violations
    }
}

pub(super) struct Comparison {
    pub rule: Rule,
    pub column: &'static str,
    pub stated: Option<f64>,
    pub right: Option<f64>,
}

/// A cell that compares as a number.
pub(super) trait Numeric {
    fn number(self) -> Option<f64>;
}

macro_rules! numeric {
    ($($type:ty),+) => {
        $(impl Numeric for $type {
            fn number(self) -> Option<f64> {
                Some(self as f64)
            }
        })+
    };
}

numeric!(u32, u64, usize, f64);

impl Numeric for bool {
    fn number(self) -> Option<f64> {
        Some(self.into())
    }
}

impl Numeric for Time {
    fn number(self) -> Option<f64> {
        Some(self.seconds())
    }
}

impl<T: Numeric> Numeric for Option<T> {
    fn number(self) -> Option<f64> {
        self?.number()
    }
}

/// `columns!(row; Rule: column = right value, ...)` lists [`Comparison`]s.
macro_rules! columns {
    ($row:expr; $($rule:ident: $column:ident = $right:expr,)+) => {
        &[$($crate::check::violation::Comparison {
            rule: $crate::check::violation::Rule::$rule,
            column: stringify!($column),
            stated: $crate::check::violation::Numeric::number($row.$column),
            right: $crate::check::violation::Numeric::number($right),
        }),+]
    };
}

pub(super) use columns;
