//! How well travel times were fitted to recorded rides.

use super::Studio;
use crate::analysis::Estimate;
use crate::figures::axis::Axis;
use crate::figures::figure::{Figure, Key};
use crate::figures::panel::{Panel, chart};
use crate::figures::plot::Series;
use crate::figures::style::{BLUE, LIMIT, MUTED, Shape, Style, VERMILION};
use crate::network::Calibration;

const MOST_RIDES: usize = 1500;

pub(super) fn fit(studio: &Studio) -> Option<Figure> {
    let calibration = studio.calibration?;
    let rides = &calibration.held_back;
    let drawn = rides.iter().step_by(rides.len().div_ceil(MOST_RIDES).max(1));
    let minutes: Vec<_> =
        drawn.map(|ride| (ride.recorded_s / 60.0, ride.calibrated_s / 60.0)).collect();
    let mut longer: Vec<_> =
        minutes.iter().map(|&(recorded, fitted)| recorded.max(fitted)).collect();
    longer.sort_by(f64::total_cmp);
    let end = *longer.get(longer.len() * 99 / 100)?;
    let axis = |label| Axis::new(label).including(0.0).cut_to(0.0, end);
    let ride =
        Key::marker("a ride that was held back", Style::dot(BLUE, Shape::Circle, false, 1.2));
    let within = minutes.iter().copied().filter(|&(recorded, fitted)| recorded.max(fitted) <= end);
    let equal = [(0.0, 0.0), (end, end)].into_iter();
    let times = Panel::new(
        axis("Recorded time (min)"),
        axis("Calibrated direct time (min)"),
        [exact(ride, within), exact(Key::line("equal times", LIMIT), equal)],
    );
    let note = format!(
        "Fitted on {} rides and tested on {} others, of which {} are drawn. The longest 1% are left out.",
        calibration.fitted,
        calibration.tested,
        times.series[0].points.len()
    );
    let frame = studio.frame("calibration", "Travel times against recorded rides");
    Some(chart(frame.noting(note), 2, &[times, factors(calibration)]))
}

/// A step for each period, with a marker where it was fitted to rides of its own.
fn factors(calibration: &Calibration) -> Panel {
    let ends = calibration.periods.iter().skip(1).map(|next| next.from_s / 3600.0).chain([24.0]);
    let periods = calibration.periods.iter().zip(ends);
    let periods = periods.map(|(period, end)| (period.from_s / 3600.0, end, period));
    let steps =
        periods.clone().flat_map(|(from, to, period)| [(from, period.factor), (to, period.factor)]);
    let fitted = periods.filter(|(_, _, period)| period.rides > 0);
    let fitted = fitted.map(|(from, to, period)| (from.midpoint(to), period.factor));
    let line = Key::line("", Style { colour: MUTED, dash: None, marker: None });
    let marker =
        Key::marker("an hour with rides to fit", Style::dot(VERMILION, Shape::Square, false, 2.8));
    let y = Axis::new("Factor on travel times").including(0.0);
    Panel::new(Axis::hours(0.0, 24.0), y, [exact(line, steps), exact(marker, fitted)])
}

fn exact(key: Key, points: impl Iterator<Item = (f64, f64)>) -> Series {
    Series::along(key, points.map(|(x, y)| (x, Some(Estimate::exact(y)))))
}
