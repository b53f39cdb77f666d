//! Figures of the main scenario at the focus fleet size.

use super::{Studio, axis_of};
use crate::analysis::{Detail, Estimate, Instant, QOB, QOS};
use crate::figures::axis::Axis;
use crate::figures::figure::{Figure, Key};
use crate::figures::panel::{Panel, chart};
use crate::figures::plot::Series;
use crate::results::Outcome;

/// Stands in for the figure by fleet size when there is only one.
pub(super) fn quality(studio: &Studio) -> Option<Figure> {
    (!studio.has_fleets()).then_some(())?;
    let (sweep, size) = (studio.sweep, studio.focus());
    let names: Vec<_> = studio.curves().iter().map(|curve| curve.strategy.to_owned()).collect();
    let bounds = sweep.bounds(sweep.main, size);
    let panels = [(QOS, bounds.qos()), (QOB, bounds.qob())].map(|(measure, bound)| {
        let series = studio.curves().iter().enumerate().map(|(row, curve)| {
            let values = std::iter::repeat_n(None, row).chain([curve.estimate(size, measure)]);
            Series::in_rows(Key::marker("", studio.style(curve.strategy)), values)
        });
        let panel = Panel::new(axis_of(measure), Axis::named("", names.clone()), series);
        match bound.estimate().zip(sweep.bound_name()) {
            Some((bound, name)) => panel.ruled(bound.mean, name),
            None => panel,
        }
    });
    let frame = studio.focus_frame("quality", "Quality of service and of business");
    Some(chart(frame.noting(studio.method("whiskers")), 2, &panels))
}

fn timeline(studio: &Studio, y: Axis, of: fn(&Instant) -> Estimate) -> Option<Panel> {
    let (&ticks, end) =
        studio.details.iter().find_map(|detail| detail.timeline.last_key_value())?;
    let tick_s = end.time_s / f64::from(ticks);
    let is_in_ticks = studio.network_is_links();
    let (label, seconds) = match end.time_s {
        _ if is_in_ticks => ("Time (ticks)", tick_s),
        ..600.0 => ("Time (s)", 1.0),
        ..18_000.0 => ("Time (min)", 60.0),
        _ => ("Time (h)", 3600.0),
    };
    let line = |detail: &Detail| {
        let points = detail.timeline.values().map(|at| (at.time_s / seconds, Some(of(at))));
        Series::along(studio.line(detail.strategy), points)
    };
    Some(Panel::new(Axis::new(label).including(0.0), y, studio.details.iter().map(line)))
}

pub(super) fn over_time(studio: &Studio) -> Option<Figure> {
    let qos = Axis::share("QoS (% of requests so far)").including(0.0).including(100.0);
    let panels =
        [timeline(studio, qos, |at| at.qos)?, timeline(studio, axis_of(QOB), |at| at.qob)?];
    let frame =
        studio.focus_frame("quality-over-time", "Quality of service and of business over time");
    Some(chart(frame.noting(studio.method("bands")), 2, &panels))
}

pub(super) fn occupancy(studio: &Studio) -> Option<Figure> {
    let panels = [
        timeline(studio, Axis::share("Vehicles with a request (%)").including(0.0), |at| at.busy)?,
        timeline(studio, Axis::new("Passengers per vehicle").including(0.0), |at| at.load)?,
    ];
    let note =
        format!("Each point averages the time since the one before. {}", studio.method("bands"));
    Some(chart(studio.focus_frame("occupancy", "Occupancy over time").noting(note), 2, &panels))
}

pub(super) fn waits(studio: &Studio) -> Option<Figure> {
    let line = |detail: &Detail| {
        let points = detail.waits.iter().map(|&(wait, share)| (wait, Some(share)));
        Series::along(studio.line(detail.strategy), points)
    };
    let panel = Panel::new(
        Axis::new("Wait from the opening of the pickup window (s)").including(0.0),
        Axis::share("Served requests within this wait (%)").including(0.0).including(100.0),
        studio.details.iter().map(line),
    );
    let note = format!("Only served requests have a wait. {}", studio.method("bands"));
    let frame = studio.focus_frame("waits", "How long passengers wait").noting(note);
    (!panel.series.is_empty()).then(|| chart(frame, 1, &[panel]))
}

pub(super) fn outcomes(studio: &Studio) -> Option<Figure> {
    let mut reasons = vec![
        (Outcome::NeverHeard, "Never heard"),
        (Outcome::NoFeasibleVehicle, "No feasible vehicle"),
        (Outcome::ClaimedAndMissed, "Claimed and missed"),
        (Outcome::StillWaiting, "Still waiting at the end"),
        (Outcome::OnBoard, "On board at the end"),
    ];
    let rarer = [
        (Outcome::Declined, "Declined"),
        (Outcome::Cancelled, "Cancelled"),
        (Outcome::NoShow, "Did not show"),
        (Outcome::NoStop, "No stop nearby"),
    ];
    reasons.extend(rarer.into_iter().filter(|(outcome, _)| {
        studio
            .details
            .iter()
            .filter_map(|it| it.outcomes.get(outcome))
            .any(|share| share.mean > 0.0)
    }));
    let dots = |detail: &Detail| {
        let shares = reasons.iter().map(|(outcome, _)| detail.outcomes.get(outcome).copied());
        Series::in_rows(studio.marker(detail.strategy), shares)
    };
    let panel = Panel::new(
        Axis::share("Share of all requests (%)").including(0.0),
        Axis::named("", reasons.iter().map(|&(_, name)| name.to_owned()).collect()),
        studio.details.iter().map(dots),
    );
    let frame = studio.focus_frame("unserved-reasons", "Why requests go unserved");
    (!panel.series.is_empty()).then(|| chart(frame.noting(studio.method("whiskers")), 1, &[panel]))
}
