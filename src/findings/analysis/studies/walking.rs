//! What walking saves.

use crate::analysis::dimension::{Dimension, Step};
use crate::analysis::estimate::change;
use crate::analysis::metric::{BUSY, DISTANCE, Measure, UNSERVED, WAIT, WALK};
use crate::analysis::prose::{Entry, Section, Table};
use crate::analysis::sweep::Sweep;

const SHOWN: [&Measure; 5] = [UNSERVED, WALK, WAIT, BUSY, DISTANCE];

/// For an axis of `service.walk_m`: each longer walk beside the shortest.
pub(super) fn section(sweep: &Sweep, dimension: &Dimension) -> Option<Section> {
    (dimension.key == "service.walk_m").then_some(())?;
    let (mut section, mut rows) = (Section::new("What walking saves"), Vec::new());
    for (slice, strategy) in dimension
        .slices
        .iter()
        .flat_map(|it| sweep.strategies().into_iter().map(move |name| (it, name)))
    {
        let at = |step: &Step, measure| sweep.at_focus(step.scenario, strategy, measure);
        let (from, to) = (&slice.steps[0], &slice.steps[slice.steps.len() - 1]);
        let shift = |measure| {
            change(
                at(to, measure)
                    .over(&at(from, measure))
                    .map(|it| it.map(|ratio| 100.0 * (ratio - 1.0))),
                0,
            )
        };
        section = section.saying(format!(
            "From {} m to {} m{}, {strategy}'s unserved requests change by {}%, and its vehicle-hours with a request by {}%.",
            from.label, to.label, slice.condition(), shift(UNSERVED), shift(BUSY),
        ));
        rows.extend(slice.steps.iter().map(|step| {
            let means = SHOWN.map(|measure| {
                Entry::level(
                    at(step, measure).estimate().map(|it| it.cut_to(0.0, f64::MAX)),
                    measure.digits,
                )
            });
            [Entry::text(strategy), Entry::text(format!("{}{}", step.label, slice.condition()))]
                .into_iter()
                .chain(means)
                .collect()
        }));
    }
    let header =
        [["Strategy", "Longest walk (m)"].as_slice(), &SHOWN.map(|measure| measure.label)].concat();
    Some(section.showing(Table::new(
        "A walk is that at both ends, and a wait includes the walk to the stop",
        &header,
        rows,
    )))
}
