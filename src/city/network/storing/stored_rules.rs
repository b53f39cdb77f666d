//! A network's traffic rules and periods as tables beside its others, and back.

use std::path::Path;

use crate::error::Result;
use crate::network::{Layout, Period, Periods, TrafficRules, TurnDelay};
use crate::store::Metadata;
use crate::store::parquet::{read_rows, write_rows};
use crate::store::row::table;
use crate::units::{EdgeId, NodeId, Time};

const FORBIDDEN: &str = "forbidden_turns.parquet";
const DELAYS: &str = "turn_delays.parquet";
const NO_THROUGH: &str = "no_through.parquet";
const PERIODS: &str = "periods.parquet";
const TIMES: &str = "link_times.parquet";

table! {
    /// One link of a run that may not be driven.
    pub(crate) struct ForbiddenRow {
        turn_id: u32,
        step: u32,
        link_id: u32,
    }
}

table! {
    pub(crate) struct DelayRow {
        from_link: u32,
        to_link: u32,
        delay_s: f64,
    }
}

table! {
    /// A destination-only link, or a stop-only node.
    pub(crate) struct NoThroughRow {
        link_id: Option<u32>,
        point_id: Option<u32>,
    }
}

table! {
    pub(crate) struct PeriodRow {
        period_id: u32,
        start_s: f64,
        factor: f64,
        repeats_daily: bool,
    }
}

table! {
    pub(crate) struct TimeRow {
        period_id: u32,
        link_id: u32,
        duration_s: f64,
    }
}

#[derive(Default, PartialEq)]
pub(super) struct RuleTables {
    forbidden: Vec<ForbiddenRow>,
    delays: Vec<DelayRow>,
    no_through: Vec<NoThroughRow>,
    periods: Vec<PeriodRow>,
    times: Vec<TimeRow>,
}

impl RuleTables {
    pub(super) fn of(Layout { traffic, periods, .. }: &Layout) -> Self {
        let forbidden = (0..).zip(&traffic.forbidden).flat_map(|(turn_id, run)| {
            (0..).zip(run).map(move |(step, edge)| ForbiddenRow { turn_id, step, link_id: edge.0 })
        });
        let delays = traffic.delays.iter().map(|turn| DelayRow {
            from_link: turn.from.0,
            to_link: turn.to.0,
            delay_s: turn.delay.seconds(),
        });
        let links = traffic.destination_only.iter().map(|edge| (Some(edge.0), None));
        let points = traffic.stop_only.iter().map(|node| (None, Some(node.0)));
        let closed =
            links.chain(points).map(|(link_id, point_id)| NoThroughRow { link_id, point_id });
        let starts = (0..).zip(&periods.list).map(|(period_id, period)| PeriodRow {
            period_id,
            start_s: period.start.seconds(),
            factor: f64::from(period.percent) / 100.0,
            repeats_daily: periods.repeats_daily,
        });
        let times = (0..).zip(&periods.list).flat_map(|(period_id, period)| {
            let seconds = period.durations.iter().map(|time| time.seconds());
            (0..).zip(seconds).map(move |(link_id, duration_s)| TimeRow {
                period_id,
                link_id,
                duration_s,
            })
        });
        Self {
            forbidden: forbidden.collect(),
            delays: delays.collect(),
            no_through: closed.collect(),
            periods: starts.collect(),
            times: times.collect(),
        }
    }

    pub(super) fn write(&self, dir: &Path, metadata: &Metadata) -> Result<()> {
        write_rows(&dir.join(FORBIDDEN), &self.forbidden, metadata)?;
        write_rows(&dir.join(DELAYS), &self.delays, metadata)?;
        write_rows(&dir.join(NO_THROUGH), &self.no_through, metadata)?;
        write_rows(&dir.join(PERIODS), &self.periods, metadata)?;
        write_rows(&dir.join(TIMES), &self.times, metadata)
    }

    /// The first release wrote none of these tables. A folder with any of them must have all.
    pub(super) fn read(dir: &Path) -> Result<Self> {
        if ![FORBIDDEN, DELAYS, NO_THROUGH, PERIODS, TIMES].iter().any(|n| dir.join(n).exists()) {
            return Ok(Self::default());
        }
        Ok(Self {
            forbidden: read_rows(&dir.join(FORBIDDEN))?,
            delays: read_rows(&dir.join(DELAYS))?,
            no_through: read_rows(&dir.join(NO_THROUGH))?,
            periods: read_rows(&dir.join(PERIODS))?,
            times: read_rows(&dir.join(TIMES))?,
        })
    }

    pub(super) fn traffic(&self) -> TrafficRules {
        let runs = self.forbidden.chunk_by(|a, b| a.turn_id == b.turn_id);
        let delay = |row: &DelayRow| TurnDelay {
            from: EdgeId(row.from_link),
            to: EdgeId(row.to_link),
            delay: Time::from_seconds(row.delay_s),
        };
        TrafficRules {
            forbidden: runs
                .map(|run| run.iter().map(|row| EdgeId(row.link_id)).collect())
                .collect(),
            delays: self.delays.iter().map(delay).collect(),
            destination_only: self
                .no_through
                .iter()
                .filter_map(|r| r.link_id)
                .map(EdgeId)
                .collect(),
            stop_only: self.no_through.iter().filter_map(|r| r.point_id).map(NodeId).collect(),
        }
    }

    pub(super) fn periods(&self) -> Periods {
        let period = |row: &PeriodRow| Period {
            start: Time::from_seconds(row.start_s),
            percent: (row.factor * 100.0).round() as u32,
            durations: Vec::new(),
        };
        let mut list: Vec<_> = self.periods.iter().map(period).collect();
        for row in &self.times {
            if let Some(period) = list.get_mut(row.period_id as usize) {
                period.durations.push(Time::from_seconds(row.duration_s));
            }
        }
        Periods { list, repeats_daily: self.periods.iter().any(|row| row.repeats_daily) }
    }
}
