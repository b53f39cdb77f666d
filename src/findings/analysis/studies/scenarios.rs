//! What changes along one dimension of a sweep, at the focus fleet size.

use crate::analysis::dimension::{Dimension, Slice, Step};
use crate::analysis::estimate::{Estimate, change};
use crate::analysis::metric::{Measure, QOB, QOS, WASTED};
use crate::analysis::prose::{Entry, Section, Table, counted, vehicles};
use crate::analysis::sweep::Sweep;
use crate::analysis::verdict::Verdict;

/// One strategy, taken from one step of a slice to another.
struct Shift<'a> {
    slice: &'a Slice,
    to: &'a Step,
    strategy: &'a str,
}

impl Shift<'_> {
    fn of(&self, sweep: &Sweep, measure: &Measure) -> Option<Estimate> {
        let at = |step: &Step| sweep.at_focus(step.scenario, self.strategy, measure);
        at(self.to).minus(&at(&self.slice.steps[0])).estimate()
    }

    fn label(&self) -> String {
        format!("{} to {}{}", self.slice.steps[0].label, self.to.label, self.slice.condition())
    }
}

pub(super) fn section(sweep: &Sweep, dimension: &Dimension) -> Section {
    let (key, strategies) = (&dimension.key, sweep.strategies());
    let mut shifts = Vec::new();
    for slice in &dimension.slices {
        let skipped = if slice.is_numeric() { slice.steps.len() - 1 } else { 1 };
        for to in &slice.steps[skipped..] {
            shifts.extend(strategies.iter().map(|strategy| Shift { slice, to, strategy }));
        }
    }
    shifts.retain(|shift| shift.of(sweep, QOB).is_some());
    let size = vehicles(sweep.focus(sweep.main));
    let mut section = Section::new(format!("Effect of {key} at {size}"));
    section.findings.push(largest(sweep, &shifts));
    section.findings.extend(strategies.iter().filter_map(|name| standing(sweep, dimension, name)));
    let row = |shift: &Shift| {
        let changes = [QOS, QOB, WASTED].map(|measure| Entry::change(shift.of(sweep, measure)));
        [Entry::Text(shift.label()), Entry::text(shift.strategy)]
            .into_iter()
            .chain(changes)
            .collect()
    };
    section.showing(Table::new(
        "Change in each measure",
        &[key, "Strategy", "QoS (points)", "QoB", WASTED.label],
        shifts.iter().map(row),
    ))
}

fn largest(sweep: &Sweep, shifts: &[Shift]) -> String {
    let changes = shifts.iter().filter_map(|shift| Some((shift, shift.of(sweep, QOB)?)));
    let Some((shift, qob)) =
        changes.clone().max_by(|a, b| a.1.mean.abs().total_cmp(&b.1.mean.abs()))
    else {
        return "These scenarios share no strategy and seed, so they cannot be paired.".to_owned();
    };
    format!(
        "{}. The largest change is for {}, from {}: {} in QoB and {} points of QoS.",
        tally("QoB rises", "falls", changes.map(|(_, change)| change), "comparison"),
        shift.strategy,
        shift.label(),
        change(Some(qob), 1),
        change(shift.of(sweep, QOS), 1)
    )
}

/// How a strategy fares against the baseline across the scenarios.
fn standing(sweep: &Sweep, dimension: &Dimension, strategy: &str) -> Option<String> {
    let baseline = Some(sweep.baseline().strategy).filter(|&baseline| baseline != strategy)?;
    let lead = |step: &Step| {
        let of = |name| sweep.at_focus(step.scenario, name, QOB);
        of(strategy).minus(&of(baseline)).estimate()
    };
    let leads: Vec<_> = dimension.slices.iter().flat_map(|s| &s.steps).filter_map(lead).collect();
    let more = format!("{strategy} earns more than {baseline}");
    (!leads.is_empty()).then(|| tally(&more, "less", leads.into_iter(), "scenario") + ".")
}

/// Counts the differences whose whole interval is above zero, and below.
fn tally(up: &str, down: &str, differences: impl Iterator<Item = Estimate>, noun: &str) -> String {
    let (above, below): (Vec<_>, Vec<_>) =
        differences.map(|d| (Verdict::positive(Some(d)), Verdict::within(Some(d), ..0.0))).unzip();
    let (ups, downs) = (Verdict::Holds.count_in(&above), Verdict::Holds.count_in(&below));
    let mut text = format!("{up} in {ups} of {}", counted(above.len(), noun));
    if downs > 0 {
        text += &format!(" and {down} in {downs}");
    }
    match above.len() - ups - downs {
        0 => text,
        rest => format!("{text}, with no clear difference in {rest}"),
    }
}
