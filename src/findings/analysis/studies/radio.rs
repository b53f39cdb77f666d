//! Whether a real channel could carry a run, and how much channel or infrastructure a fleet needs.

use crate::analysis::curve::Curve;
use crate::analysis::dimension::{Dimension, Slice, Step, dimensions};
use crate::analysis::estimate::{Estimate, change, fixed};
use crate::analysis::metric::{CHANNEL_LOAD, QOB, QOS};
use crate::analysis::prose::{Entry, Section, Table, listed, vehicles};
use crate::analysis::sweep::{Sweep, setting};
use crate::analysis::verdict::Verdict;

const CAPACITY: &str = "radio.capacity_mbit_s";
/// QoS is near a mark if it falls short by no more than this.
pub(crate) const NEAR_POINTS: f64 = 3.0;
/// The load that ETSI's congestion control (TS 102 687) holds a channel to.
const CONGESTED_PERCENT: f64 = 68.0;

/// Names the strategies whose radio has no limit, and that send more than a real one would let them.
pub(crate) fn channel_warning(sweep: &Sweep) -> Option<String> {
    let is_unlimited =
        |curve: &&Curve| setting(&sweep.scenario(curve.scenario).settings, CAPACITY).is_null();
    let need = |strategy: &str| {
        let curves = sweep.all_curves().filter(|curve| curve.strategy == strategy);
        let loads = curves.filter(is_unlimited).flat_map(|curve| {
            curve.sizes().filter_map(|size| Some((curve.estimate(size, CHANNEL_LOAD)?.mean, size)))
        });
        let (load, size) = loads.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let amount = match load {
            ..=CONGESTED_PERCENT => return None,
            ..=100.0 => format!("{load:.0}% of it"),
            _ => format!("{} times all of it", fixed(load / 100.0, 1)),
        };
        Some(format!("{strategy} with {} needs {amount}", vehicles(size)))
    };
    let needs: Vec<_> = sweep.strategies().into_iter().filter_map(need).collect();
    (!needs.is_empty()).then(|| {
        format!(
            "Warning: a real radio would not carry this. It may use {CONGESTED_PERCENT}% of its channel, and at the 95th percentile {}. Set {CAPACITY} = 6 to simulate that limit.",
            listed(needs)
        )
    })
}

/// The strategies that use the radio.
pub(crate) fn decentralised<'a>(sweep: &Sweep<'a>) -> Vec<&'a str> {
    let mut names = sweep.strategies();
    names.retain(|&name| sweep.all_curves().any(|curve| curve.strategy == name && !curve.central));
    names
}

/// A strategy's QoS less the yardstick's, in one scenario.
pub(crate) fn gap_to_dispatcher(sweep: &Sweep, scenario: u32, strategy: &str) -> Option<Estimate> {
    let of = |name| sweep.at_focus(scenario, name, QOS);
    of(strategy).minus(&of(&sweep.report.yardstick)).estimate()
}

/// The first step from which the mean gap stays near, as words. `None` if even the last is not.
fn near_from(slice: &Slice, gap: impl Fn(&Step) -> Option<Estimate>) -> Option<String> {
    let from = |is_near: fn(Option<Estimate>) -> bool| {
        slice.steps.iter().rev().take_while(|step| is_near(gap(step))).last()
    };
    let step = from(|gap| gap.is_some_and(|gap| gap.mean >= -NEAR_POINTS))?;
    let doubt = match from(|gap| Verdict::within(gap, -NEAR_POINTS..) == Verdict::Holds) {
        Some(shown) if shown.scenario == step.scenario => String::new(),
        Some(shown) => format!("; the intervals show that only from {}", shown.label),
        None => ", which the intervals do not confirm".to_owned(),
    };
    Some(format!("from {} on ({} points){doubt}", step.label, change(gap(step), 1)))
}

pub(super) fn capacity(sweep: &Sweep) -> Section {
    let size = vehicles(sweep.focus(sweep.main));
    let mut section =
        Section::new(format!("Service and profit against channel capacity, at {size}"));
    let dimensions = dimensions(sweep).into_iter().filter(|dimension| dimension.key == CAPACITY);
    let slices: Vec<_> = dimensions.flat_map(|d| d.slices).filter(Slice::is_numeric).collect();
    if slices.is_empty() {
        return section.saying(format!("This needs two numbers or more in sweep.axes.{CAPACITY}."));
    }
    let mut rows = Vec::new();
    for slice in &slices {
        let (narrowest, widest) = (&slice.steps[0], &slice.steps[slice.steps.len() - 1]);
        for strategy in decentralised(sweep) {
            let loss = |step: &Step, measure| {
                let at = |step: &Step| sweep.at_focus(step.scenario, strategy, measure);
                at(step).minus(&at(widest)).estimate()
            };
            let Some(near) = near_from(slice, |step| loss(step, QOS)) else { continue };
            section = section.saying(format!(
                "{strategy}{} stays within {NEAR_POINTS} points of its QoS at {} Mbit/s {near}. At {}, its profit differs by {}.",
                slice.condition(),
                widest.label,
                narrowest.label,
                change(loss(narrowest, QOB), 1)
            ));
            rows.extend(slice.steps.iter().map(|step| {
                let at =
                    |measure| Entry::level(sweep.estimate(step.scenario, strategy, measure), 1);
                let capacity = format!("{}{}", step.label, slice.condition());
                vec![Entry::text(strategy), Entry::Text(capacity), at(QOS), at(QOB)]
            }));
        }
    }
    let header = ["Strategy", "Capacity (Mbit/s)", QOS.label, QOB.label];
    section.showing(Table::new("Each strategy at each capacity", &header, rows))
}

pub(super) fn infrastructure(sweep: &Sweep) -> Section {
    let (yardstick, size) = (&sweep.report.yardstick, vehicles(sweep.focus(sweep.main)));
    let heading =
        format!("What it takes to come within {NEAR_POINTS} points of {yardstick}, at {size}");
    let (mut section, mut rows) = (Section::new(heading), Vec::new());
    for Dimension { key, slices } in dimensions(sweep) {
        for slice in slices.iter().filter(|slice| slice.is_numeric()) {
            for strategy in decentralised(sweep) {
                let gap = |step: &Step| gap_to_dispatcher(sweep, step.scenario, strategy);
                let last = &slice.steps[slice.steps.len() - 1];
                let Some(least) = gap(last) else { continue };
                let answer = near_from(slice, gap).map_or_else(
                    || {
                        format!(
                            "does not get there: at {} its gap is {} points",
                            last.label,
                            change(Some(least), 1)
                        )
                    },
                    |near| format!("gets there {near}"),
                );
                let condition = slice.condition();
                section = section.saying(format!("Along {key}{condition}, {strategy} {answer}."));
                rows.extend(slice.steps.iter().map(|step| {
                    let qos = Entry::level(sweep.estimate(step.scenario, strategy, QOS), 1);
                    let place = format!("{key} = {}{condition}", step.label);
                    vec![Entry::Text(place), Entry::text(strategy), qos, Entry::change(gap(step))]
                }));
            }
        }
    }
    if rows.is_empty() {
        return section.saying(format!(
            "This needs an axis of numbers, and runs of {yardstick} and of a decentralised strategy."
        ));
    }
    let header = ["Setting", "Strategy", QOS.label, "Gap (points)"];
    section.showing(Table::new(format!("QoS, and its gap to {yardstick}"), &header, rows))
}
