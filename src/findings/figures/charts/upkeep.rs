//! Costs by fleet size, and charging over time.

use super::Studio;
use crate::analysis::{COST_EACH, Charging, Detail, Estimate, PRODUCTIVITY, QOS, SUBSIDY_EACH};
use crate::figures::axis::Axis;
use crate::figures::figure::Figure;
use crate::figures::panel::{Panel, chart};
use crate::figures::plot::Series;

pub(super) fn costs(studio: &Studio) -> Option<Figure> {
    (studio.sweep.is_costed() && studio.has_fleets()).then_some(())?;
    let mut panels =
        [QOS, COST_EACH, SUBSIDY_EACH, PRODUCTIVITY].map(|it| studio.measure_panel(it));
    panels[0].rule = studio.sweep.report.target_qos.map(|qos| (100.0 * qos, "target".to_owned()));
    let frame = studio.frame("costs", "What the service costs, by fleet size");
    Some(chart(frame.noting(studio.method("bands")), 2, &panels))
}

pub(super) fn charging(studio: &Studio) -> Option<Figure> {
    let first = &studio.details.iter().find(|detail| !detail.charging.is_empty())?.charging;
    let (from, to) = (first.first()?.hour, first.last()?.hour);
    let panel = |y: Axis, of: fn(&Charging) -> Estimate| {
        let line = |detail: &Detail| {
            let points = detail.charging.iter().map(|at| (at.hour, Some(of(at))));
            Series::along(studio.line(detail.strategy), points)
        };
        let x = if to - from >= 3.0 {
            Axis::hours(from, to)
        } else {
            Axis::new("Hours since midnight")
        };
        Panel::new(x, y.including(0.0), studio.details.iter().map(line))
    };
    let panels = [
        panel(Axis::share("Mean charge (%)").including(100.0), |at| at.charge),
        panel(Axis::new("Plugs in use").including(1.0), |at| at.plugged),
        panel(Axis::new("Vehicles waiting for a plug").including(1.0), |at| at.queued),
    ];
    let frame = studio.focus_frame("charging", "Batteries and chargers over time");
    Some(chart(frame.noting(studio.method("bands")), 3, &panels))
}
