//! Service through the day, and the trade between passengers' time and distance driven.

use crate::analysis::detail::Detail;
use crate::analysis::dimension::{Dimension, Step};
use crate::analysis::estimate::{change, level};
use crate::analysis::metric::{DISTANCE_EACH, Measure, QOS, WAIT};
use crate::analysis::prose::{Section, vehicles};
use crate::analysis::sweep::Sweep;

/// The settings that put a price on passengers' time.
const TIME_COSTS: [&str; 2] = ["service.wait_cost_per_hour", "service.ride_cost_per_hour"];

impl Dimension {
    pub(crate) fn prices_time(&self) -> bool {
        TIME_COSTS.contains(&self.key.as_str())
    }
}

/// `None` for a run of under three hours.
pub(super) fn day(sweep: &Sweep, details: &[Detail]) -> Option<Section> {
    let sentence = |detail: &Detail| {
        let hours = detail.hours.qos.iter();
        let &(middle, worst) = hours.clone().min_by(|a, b| a.1.mean.total_cmp(&b.1.mean))?;
        let &(_, best) = hours.max_by(|a, b| a.1.mean.total_cmp(&b.1.mean))?;
        let minute = ((middle - 0.5) * 60.0).round() as u32;
        Some(format!(
            "{} serves {}% in its worst hour, from {:02}:{:02}, and {}% in its best.",
            detail.strategy,
            level(Some(worst), 1),
            minute / 60 % 24,
            minute % 60,
            level(Some(best), 1)
        ))
    };
    let days = details.iter().filter(|detail| detail.hours.make_a_day());
    let findings: Vec<_> = days.filter_map(sentence).collect();
    let heading = format!("Hour by hour at {}", vehicles(sweep.focus(sweep.main)));
    (!findings.is_empty()).then(|| Section { findings, ..super::in_main(sweep, &heading) })
}

/// From the lowest price on time to the highest.
pub(super) fn wait_against_distance(sweep: &Sweep, dimension: &Dimension) -> Section {
    let mut section = Section::new(format!("Wait against distance, by {}", dimension.key));
    for slice in &dimension.slices {
        let (from, to) = (&slice.steps[0], &slice.steps[slice.steps.len() - 1]);
        for strategy in sweep.strategies() {
            let shift = |measure: &Measure| {
                let at = |step: &Step| sweep.at_focus(step.scenario, strategy, measure);
                at(to).minus(&at(from)).estimate()
            };
            let Some(wait) = shift(WAIT) else { continue };
            section = section.saying(format!(
                "From {} to {}{}, {strategy}'s mean wait changes by {} s, its distance for each served request by {} km and its QoS by {} points.",
                from.label,
                to.label,
                slice.condition(),
                change(Some(wait), 0),
                change(shift(DISTANCE_EACH), 2),
                change(shift(QOS), 1)
            ));
        }
    }
    section
}
