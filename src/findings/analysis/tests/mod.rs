//! Tests on made-up runs, whose true values are known.

mod claims;
mod estimates;
mod radio;
mod studies;
mod verdicts;

use serde_json::{Value, json};

use super::{ReportSettings, Sweep};
use crate::results::{BoundRow, RunRow};
use crate::store::{Metadata, Scenario};

/// A made-up sweep.
#[derive(Default)]
pub(crate) struct Made {
    pub metadata: Metadata,
    pub report: ReportSettings,
    pub runs: Vec<RunRow>,
    pub bounds: Vec<BoundRow>,
}

impl Made {
    /// Starts the scenario that later runs are added to.
    pub(crate) fn scenario(
        mut self,
        variant: Option<&str>,
        axes: &[(&str, Value)],
        settings: Value,
    ) -> Self {
        let axes = axes.iter().map(|(key, value)| ((*key).to_owned(), value.clone())).collect();
        let variant = variant.map(str::to_owned);
        self.metadata.scenarios.push(Scenario {
            clock_changes: Vec::new(),
            variant,
            axes,
            settings,
            network: String::new(),
        });
        self
    }

    pub(crate) fn plain() -> Self {
        Self::default().scenario(None, &[], json!({}))
    }

    /// Ten seeds at each size, whose QoS (in points) and QoB have exactly the means that `truth`
    /// gives. Each seed shifts all strategies alike, which pairing removes. The `noise` is left:
    /// it is a standard deviation, with signs that differ by strategy and size.
    pub(crate) fn runs(
        mut self,
        strategy: &str,
        sizes: &[u32],
        noise: f64,
        truth: impl Fn(f64) -> (f64, f64),
    ) -> Self {
        for (index, &fleet_size) in sizes.iter().enumerate() {
            let (qos, profit) = truth(fleet_size.into());
            let pattern = 1 + (index * 7 + strategy.len() * 11) % 31;
            for seed in 0..10_u64 {
                let is_up = (pattern >> (seed / 2) & 1 == 1) == seed.is_multiple_of(2);
                let shift = (seed as f64 - 4.5) * 0.6 + if is_up { noise } else { -noise };
                self.runs.push(RunRow {
                    run_id: self.runs.len() as u64,
                    scenario_id: self.metadata.scenarios.len() as u32 - 1,
                    strategy: strategy.to_owned(),
                    central: strategy.starts_with("central"),
                    fleet_size,
                    seed,
                    qos: (qos + shift) / 100.0,
                    income: 3.0 * (qos + shift),
                    profit: profit + shift,
                    ..blank()
                });
            }
        }
        self
    }

    pub(crate) fn sweep(&self) -> Sweep<'_> {
        Sweep::new(&self.metadata, self.report.clone(), &self.runs, self.bounds.clone())
    }
}

fn blank() -> RunRow {
    let run = json!({
        "run_id": 0, "scenario_id": 0, "strategy": "", "fleet_size": 0, "seed": 0, "central": false,
        "ticks": 200, "tick_s": 5, "requests": 100, "served": 0, "qos": 0, "income": 0, "cost": 0,
        "profit": 0, "distance_km": 0, "empty_km": 0, "messages": 1000, "transmissions": 0,
        "message_bytes": 50_000, "pulls": 0, "wasted_trips": 0, "utilisation": 0, "saved_km": 0,
        "late": 0, "clock_s": 0,
    });
    serde_json::from_value(run).unwrap()
}
