//! A sweep's runs, grouped by scenario, strategy and fleet size.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::cells;
use super::curve::Curve;
use super::estimate::Estimate;
use super::grouping::{Group, Seeds};
use super::metric::{Measure, QOB, QOS};
use super::prose::counted;
use super::sample::Sample;
use super::settings::ReportSettings;
use crate::error::{Error, Result};
use crate::results::{BoundRow, Folder, RunRow};
use crate::store::{Metadata, Scenario};

pub(crate) struct Sweep<'a> {
    pub metadata: &'a Metadata,
    pub report: ReportSettings,
    /// The scenario that the figures of one scenario show: the first in which each axis has the
    /// pipeline's own value, or else the first.
    pub main: u32,
    /// One of its scenarios again, on `sweep.verdict_seeds`.
    pub decisive: Option<Box<Self>>,
    /// Whether a trip file gives the pickup windows, and not `service.max_wait_s`.
    pub has_own_windows: bool,
    pub(super) all_seeds: Seeds,
    /// By scenario, in the order of the sweep's strategies.
    curves: BTreeMap<u32, Vec<Curve<'a>>>,
    bounds: BTreeMap<(u32, u32), Group<BoundRow>>,
}

/// The offline bounds for one scenario and fleet size.
pub(crate) struct Bounds<'a>(Option<&'a Group<BoundRow>>);

impl<'a> Sweep<'a> {
    pub(crate) fn read(folder: &'a Folder) -> Result<Self> {
        let settings = &folder.metadata.settings;
        let report = Option::<ReportSettings>::deserialize(&settings["report"]).map_err(|e| {
            let cause =
                format!("the report settings in {} are damaged: {e}", folder.path.display());
            Error::new(cause, "run the pipeline again to write them anew")
        })?;
        let bounds = if settings["bound"]["enabled"] == true && folder.has::<BoundRow>() {
            folder.rows()?.collect::<Result<_>>()?
        } else {
            Vec::new()
        };
        folder.runs.iter().try_for_each(|run| folder.scenario(run.scenario_id).map(drop))?;
        if folder.runs.is_empty() {
            let cause = format!("{} holds no finished run", folder.path.display());
            return Err(Error::new(cause, "fill it with `odtsim run`"));
        }
        Ok(Self::new(&folder.metadata, report.unwrap_or_default(), &folder.runs, bounds))
    }

    /// There is at least one run, and each one's scenario is in `metadata`.
    pub(super) fn new(
        metadata: &'a Metadata,
        report: ReportSettings,
        runs: &'a [RunRow],
        bound_rows: Vec<BoundRow>,
    ) -> Self {
        let mut curves = BTreeMap::<u32, Vec<Curve>>::new();
        let all_seeds = Seeds::of(runs.iter().map(|run| run.seed));
        for curve in Curve::all_of(cells::of_runs(runs, &all_seeds)) {
            curves.entry(curve.scenario).or_default().push(curve);
        }
        let bounds = cells::of_bounds(bound_rows, &all_seeds).into_iter();
        let bounds =
            bounds.map(|of| ((of.rows[0].scenario_id, of.rows[0].fleet_size), of)).collect();
        let is_own = |(key, value): &(String, Value)| {
            let own = setting(&metadata.settings, key);
            own == value || (own.is_number() && own.as_f64() == value.as_f64())
        };
        let ids = || curves.keys().copied();
        let own = ids().find(|&id| metadata.scenarios[id as usize].axes.iter().all(is_own));
        let main = own.or_else(|| ids().next()).expect("a sweep has a run");
        Self {
            metadata,
            report,
            main,
            decisive: None,
            has_own_windows: false,
            all_seeds,
            curves,
            bounds,
        }
    }

    /// Adds the runs on `sweep.verdict_seeds`, if there are any.
    pub(crate) fn with_verdict_runs(self, runs: &'a [RunRow]) -> Self {
        let sweep = || Box::new(Self::new(self.metadata, self.report.clone(), runs, Vec::new()));
        Self { decisive: (!runs.is_empty()).then(sweep), ..self }
    }

    /// The main scenario on `sweep.verdict_seeds` if it ran on those, or else this sweep.
    pub(crate) fn strongest(&self) -> &Self {
        self.decisive.as_deref().filter(|decisive| decisive.main == self.main).unwrap_or(self)
    }

    /// Those that have runs.
    pub(crate) fn scenario_ids(&self) -> impl Iterator<Item = u32> + Clone {
        self.curves.keys().copied()
    }

    pub(crate) fn scenario(&self, id: u32) -> &'a Scenario {
        &self.metadata.scenarios[id as usize]
    }

    /// Its variant and axis values. `None` if the sweep has neither.
    pub(crate) fn scenario_name(&self, id: u32) -> Option<String> {
        let Scenario { variant, axes, .. } = self.scenario(id);
        let axes = axes.iter().map(|(key, value)| format!("{key} = {}", plain(value)));
        let parts: Vec<_> = variant.iter().cloned().chain(axes).collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// Its name, for a table that lists every scenario.
    pub(super) fn scenario_label(&self, id: u32) -> String {
        self.scenario_name(id).unwrap_or_else(|| "as set".to_owned())
    }

    pub(crate) fn curves(&self, scenario: u32) -> &[Curve<'a>] {
        self.curves.get(&scenario).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn all_curves(&self) -> impl Iterator<Item = &Curve<'a>> + Clone {
        self.curves.values().flatten()
    }

    pub(crate) fn curve(&self, scenario: u32, strategy: &str) -> Option<&Curve<'a>> {
        self.curves(scenario).iter().find(|curve| curve.strategy == strategy)
    }

    /// In order of first appearance.
    pub(crate) fn strategies(&self) -> Vec<&'a str> {
        distinct(self.all_curves().map(|curve| curve.strategy))
    }

    pub(crate) fn sizes(&self, scenario: u32) -> Vec<u32> {
        let mut sizes = distinct(self.curves(scenario).iter().flat_map(Curve::sizes));
        sizes.sort_unstable();
        sizes
    }

    pub(crate) fn focus(&self, scenario: u32) -> u32 {
        self.report.focus_among(&self.sizes(scenario)).expect("a scenario has a run")
    }

    /// The values of a strategy at the scenario's focus fleet size. Empty if it did not run.
    pub(crate) fn at_focus(&self, scenario: u32, strategy: &str, of: &Measure) -> Sample {
        let curve = self.curve(scenario, strategy);
        curve.map(|curve| curve.sample(self.focus(scenario), of)).unwrap_or_default()
    }

    pub(crate) fn estimate(&self, scenario: u32, strategy: &str, of: &Measure) -> Option<Estimate> {
        self.curve(scenario, strategy)?.estimate(self.focus(scenario), of)
    }

    /// `report.baseline` if it ran in the main scenario, or else greedy, or else the first strategy.
    pub(crate) fn baseline(&self) -> &Curve<'a> {
        let names = self.report.baseline.as_deref().into_iter().chain(["greedy"]);
        let mut named = names.filter_map(|name| self.curve(self.main, name));
        named.next().unwrap_or(&self.curves(self.main)[0])
    }

    /// As in "10 seeds", or "8 to 10 seeds" where cells differ.
    pub(crate) fn seeds(&self) -> String {
        match self.seed_counts() {
            (fewest, most) if fewest == most => counted(most, "seed"),
            (fewest, most) => format!("{fewest} to {most} seeds"),
        }
    }

    pub(crate) fn has_intervals(&self) -> bool {
        self.seed_counts().1 > 1
    }

    fn seed_counts(&self) -> (usize, usize) {
        let counts = self.all_curves().flat_map(|curve| curve.sizes().map(|n| curve.runs(n).len()));
        counts.fold((usize::MAX, 0), |(fewest, most), count| (fewest.min(count), most.max(count)))
    }

    pub(crate) fn bounds(&self, scenario: u32, size: u32) -> Bounds<'_> {
        Bounds(self.bounds.get(&(scenario, size)))
    }

    /// What the main scenario's bounds are called. `None` if it has none.
    pub(crate) fn bound_name(&self) -> Option<&'static str> {
        let sizes = self.sizes(self.main);
        let mut rows =
            sizes.iter().flat_map(|&size| self.bounds(self.main, size).rows()).peekable();
        rows.peek()?;
        let exact = rows.all(|row| row.served_is_optimum && row.profit_is_optimum);
        Some(if exact { "offline optimum" } else { "offline upper bound" })
    }
}

impl<'a> Bounds<'a> {
    pub(crate) fn qos(&self) -> Sample {
        self.0.map(|group| group.sample(QOS.column)).unwrap_or_default()
    }

    pub(crate) fn qob(&self) -> Sample {
        self.0.map(|group| group.sample(QOB.column)).unwrap_or_default()
    }

    pub(super) fn rows(&self) -> &'a [BoundRow] {
        self.0.map_or(&[], |group| &group.rows)
    }
}

/// The value at a dotted key. Null if there is none.
pub fn setting<'a>(settings: &'a Value, key: &str) -> &'a Value {
    key.split('.').fold(settings, |table, name| &table[name])
}

/// A setting's value as a person writes it: no quotes, and 250 for 250.0.
pub(crate) fn plain(value: &Value) -> String {
    match (value, value.as_f64()) {
        (Value::String(text), _) => text.clone(),
        (Value::Null, _) => "unset".to_owned(),
        (_, Some(number)) if value.is_f64() => number.to_string(),
        _ => value.to_string(),
    }
}

/// Keeps the first of each.
pub(crate) fn distinct<T: PartialEq>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for value in values {
        if !kept.contains(&value) {
            kept.push(value);
        }
    }
    kept
}
