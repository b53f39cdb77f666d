//! One strategy in one scenario, across fleet sizes, and the paper's two thresholds on it.

use std::collections::BTreeMap;

use polars::df;
use polars::prelude::IdxSize;

use super::cells::Cell;
use super::estimate::Estimate;
use super::grouping::{SOUND, rows_by_key};
use super::metric::{Measure, QOB, QOS};
use super::sample::Sample;
use super::verdict::Verdict;
use crate::results::RunRow;

/// Two values of QoS are "the same" within this many points.
pub(crate) const SAME_POINTS: f64 = 2.5;

pub(crate) struct Curve<'a> {
    pub scenario: u32,
    pub strategy: &'a str,
    pub central: bool,
    cells: BTreeMap<u32, Cell<'a>>,
}

/// A fleet size found from the means, and the range of sizes that the intervals leave possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Threshold {
    pub size: u32,
    pub earliest: u32,
    pub latest: u32,
}

impl std::fmt::Display for Threshold {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match *self {
            Self { size, earliest, latest } if earliest == latest => write!(f, "{size}"),
            Self { size, earliest, latest } => write!(f, "{size} [{earliest}, {latest}]"),
        }
    }
}

impl<'a> Curve<'a> {
    /// One for each scenario and strategy, in the order of their first cells.
    pub(super) fn all_of(cells: Vec<Cell<'a>>) -> Vec<Self> {
        let firsts: Vec<_> = cells.iter().map(|cell| cell.rows[0]).collect();
        let keys = df!(
            "scenario" => firsts.iter().map(|run| run.scenario_id).collect::<Vec<_>>(),
            "strategy" => firsts.iter().map(|run| run.strategy.as_str()).collect::<Vec<_>>(),
        );
        let mut cells: Vec<_> = cells.into_iter().map(Some).collect();
        let curve = |places: Vec<IdxSize>| {
            let run = firsts[places[0] as usize];
            let own = places.into_iter().filter_map(|place| cells[place as usize].take());
            let cells = own.map(|cell| (cell.rows[0].fleet_size, cell)).collect();
            Self { scenario: run.scenario_id, strategy: &run.strategy, central: run.central, cells }
        };
        rows_by_key(&keys.expect(SOUND)).into_iter().map(curve).collect()
    }

    /// From the smallest fleet.
    pub(super) fn cells(&self) -> impl Iterator<Item = &Cell<'a>> + Clone {
        self.cells.values()
    }

    /// From the smallest.
    pub(crate) fn sizes(&self) -> impl DoubleEndedIterator<Item = u32> + Clone {
        self.cells.keys().copied()
    }

    /// The smallest and the largest fleet.
    pub(crate) fn span(&self) -> (u32, u32) {
        self.sizes().next().zip(self.sizes().next_back()).expect("a curve has a run")
    }

    pub(crate) fn runs(&self, size: u32) -> &[&'a RunRow] {
        self.cells.get(&size).map_or(&[], |cell| &cell.rows)
    }

    pub(crate) fn sample(&self, size: u32, measure: &Measure) -> Sample {
        let cell = self.cells.get(&size);
        cell.map(|cell| cell.sample(measure.column).times(measure.scale)).unwrap_or_default()
    }

    pub(crate) fn estimate(&self, size: u32, measure: &Measure) -> Option<Estimate> {
        Some(self.cells.get(&size)?.estimate(measure.column)?.map(|value| value * measure.scale))
    }

    /// This strategy less `other`, seed by seed.
    pub(crate) fn lead(&self, other: &Self, size: u32, measure: &Measure) -> Sample {
        self.sample(size, measure).minus(&other.sample(size, measure))
    }

    /// The value at one fleet size less that at another, seed by seed.
    pub(super) fn rise(&self, from: u32, to: u32, measure: &Measure) -> Option<Estimate> {
        self.sample(to, measure).minus(&self.sample(from, measure)).estimate()
    }

    /// Where QoB is highest. Any size that is not shown to earn less could be the true peak.
    pub(crate) fn peak(&self) -> Threshold {
        let means = self.sizes().rev().filter_map(|n| Some((n, self.sample(n, QOB).mean()?)));
        let (size, _) = means.max_by(|a, b| a.1.total_cmp(&b.1)).expect("a curve has a run");
        let rivals = self
            .sizes()
            .filter(|&other| Verdict::positive(self.rise(other, size, QOB)) != Verdict::Holds);
        let (earliest, latest) = rivals.fold((size, size), |(a, b), n| (a.min(n), b.max(n)));
        Threshold { size, earliest, latest }
    }

    /// The peak, unless it is at an end of the sizes that ran, beyond which QoB may rise further.
    pub(crate) fn inner_peak(&self) -> Option<Threshold> {
        let (smallest, largest) = self.span();
        Some(self.peak()).filter(|peak| smallest < peak.size && peak.size < largest)
    }

    /// The smallest fleet from which QoS stays the same as with the largest.
    pub(crate) fn plateau(&self) -> Threshold {
        let largest = self.span().1;
        let from = |is_level: fn(Option<Estimate>) -> bool| {
            let smaller = self.sizes().rev().skip(1);
            smaller.take_while(|&n| is_level(self.rise(n, largest, QOS))).last().unwrap_or(largest)
        };
        Threshold {
            size: from(|left| left.is_some_and(|left| left.mean <= SAME_POINTS)),
            earliest: from(|left| Verdict::within(left, ..=SAME_POINTS) != Verdict::DoesNotHold),
            latest: from(|left| Verdict::within(left, ..=SAME_POINTS) == Verdict::Holds),
        }
    }
}
