//! The figures of the gap, messages, challenger and shortfall studies.

use super::{Studio, axis_of};
use crate::analysis::{
    CAUSES, Contest, Curve, Detail, Estimate, KILOBYTES, MESSAGES, Measure, QOB, QOS, Shortfall,
    contests, distinct, share_of_bound, shortfalls, vehicles,
};
use crate::figures::axis::Axis;
use crate::figures::figure::{Figure, Key};
use crate::figures::panel::{Panel, chart};
use crate::figures::plot::Series;
use crate::figures::style::Style;

const MOST_ROWS: usize = 60;

pub(super) fn share_of_limit(studio: &Studio) -> Option<Figure> {
    let name = studio.sweep.bound_name()?;
    let panels =
        [(0, "Requests served (% of limit)"), (1, "Profit (% of limit)")].map(|(index, label)| {
            let share = |curve: &Curve, size| share_of_bound(studio.sweep, curve, size)[index];
            studio.fleet_panel(Axis::share(label).including(0.0), share).ruled(100.0, name)
        });
    let note = format!("The limit knows all requests in advance. {}", studio.method("bands"));
    let frame = studio.frame("share-of-bound", format!("Share of the {name}"));
    Some(chart(frame.noting(note), 2, &panels))
}

pub(super) fn gap_to_yardstick(studio: &Studio) -> Option<Figure> {
    let yardstick = studio.sweep.curve(studio.sweep.main, &studio.sweep.report.yardstick)?;
    let name = yardstick.strategy;
    let panels =
        [(QOS, "Gap in QoS (points)"), (QOB, "Gap in QoB (profit)")].map(|(measure, label)| {
            let gap = |curve: &Curve, size| {
                curve.lead(yardstick, size, measure).estimate().filter(|_| curve.strategy != name)
            };
            studio.fleet_panel(Axis::new(label), gap).ruled(0.0, "")
        });
    let note = format!("Each strategy less {name}, paired by seed. {}", studio.method("bands"));
    Some(chart(studio.frame("gap-to-yardstick", format!("Gap to {name}")).noting(note), 2, &panels))
}

pub(super) fn quality_by_traffic(studio: &Studio) -> Option<Figure> {
    let (sweep, size) = (studio.sweep, studio.focus());
    let panel = |x: &Measure, y: &Measure| {
        let dot = |curve: &Curve| Series {
            key: studio.marker(curve.strategy),
            points: curve.estimate(size, x).zip(curve.estimate(size, y)).into_iter().collect(),
        };
        let dots = studio.curves().iter().filter(|curve| !curve.central).map(dot);
        let axis = if y == QOS { Axis::share(y.label) } else { Axis::new(y.label) };
        let panel = Panel::new(axis_of(x), axis, dots);
        match sweep.estimate(sweep.main, &sweep.report.yardstick, y) {
            Some(mark) => panel.ruled(mark.mean, &sweep.report.yardstick),
            None => panel,
        }
    };
    let panels = [QOS, QOB].map(|y| [MESSAGES, KILOBYTES].map(|x| panel(x, y)));
    let frame = studio.focus_frame("quality-by-messages", "Quality against radio traffic");
    Some(chart(frame.noting(studio.method("whiskers")), 2, panels.as_flattened()))
}

pub(super) fn kinds(studio: &Studio) -> Option<Figure> {
    let mut kinds = distinct(studio.details.iter().flat_map(|detail| detail.kinds.keys().cloned()));
    kinds.truncate(MOST_ROWS);
    let dots = |detail: &Detail| {
        let counts = kinds.iter().map(|kind| detail.kinds.get(kind).copied());
        Series::in_rows(studio.marker(detail.strategy), counts)
    };
    let rows = Axis::named("", kinds.clone());
    let panel = Panel::new(axis_of(MESSAGES), rows, studio.details.iter().map(dots));
    let frame = studio.focus_frame("messages-by-kind", "Messages of a run by kind");
    (!kinds.is_empty()).then(|| chart(frame.noting(studio.method("whiskers")), 1, &[panel]))
}

pub(super) fn challenger(studio: &Studio) -> Option<Figure> {
    let mut contests = contests(studio.sweep);
    let left_out = contests.split_off(contests.len().min(MOST_ROWS)).len();
    let name = &studio.sweep.report.challenger;
    let label = |contest: &Contest| format!("{}, {}", contest.scenario, vehicles(contest.size));
    let panel = |axis: Axis, of: fn(&Contest) -> Option<Estimate>| {
        let dots = Series::in_rows(Key::marker("", studio.style(name)), contests.iter().map(of));
        let rows = Axis::named("", contests.iter().map(label).collect());
        Panel::new(axis.including(0.0), rows, [dots])
    };
    // A share of a barely clear gap has an interval so wide that it would flatten the others.
    let shares = contests.iter().filter_map(|contest| contest.share);
    let low = shares.clone().map(|share| share.mean).fold(-100.0, f64::min);
    let panels = [
        panel(Axis::new("Profit gap closed (%)").including(100.0).cut_to(low, 100.0), |c| c.share)
            .ruled(0.0, ""),
        panel(Axis::new("QoS gain (points)"), |c| c.qos).ruled(0.0, ""),
        panel(Axis::new("Message ratio"), |c| c.messages).ruled(1.0, ""),
    ];
    let mut note = format!(
        "Paired by seed. No share is drawn where the yardstick is not clearly ahead of the baseline. {}",
        studio.method("whiskers")
    );
    if shares.map(Estimate::ends).any(|ends| ends.0 < low || ends.1 >= 100.0) {
        note += " A whisker that reaches the edge is cut there.";
    }
    if left_out > 0 {
        note += &format!(" The findings list {left_out} more.");
    }
    let frame =
        studio.wide_frame("challenger", format!("How much of the gap {name} closes")).noting(note);
    (!contests.is_empty()).then(|| chart(frame, 3, &panels))
}

pub(super) fn shortfall(studio: &Studio) -> Option<Figure> {
    let (all, report) = (shortfalls(studio.sweep), &studio.sweep.report);
    let scenarios: Vec<_> = all.iter().map(|shortfall| &*shortfall.scenario).collect();
    let panel = |label, of: fn(&Shortfall) -> [Option<Estimate>; 4]| {
        let dots = all.iter().map(|shortfall| {
            let key = Key::marker(&shortfall.scenario, Style::of(&shortfall.scenario, &scenarios));
            Series::in_rows(key, of(shortfall).into_iter())
        });
        let rows = Axis::named("", CAUSES.map(str::to_owned).into());
        Panel::new(Axis::new(label).including(0.0), rows, dots).ruled(0.0, "")
    };
    let panels =
        [panel("Profit lost (%)", |it| it.profit), panel("QoS lost (points)", |it| it.qos)];
    let title = format!("Why {} falls short of {}", report.challenger, report.yardstick);
    let note = format!(
        "Hearing is what the longest range adds. Deciding is what still lacks at that range when both fleets park. Standing idle is the rest. {}",
        studio.method("whiskers")
    );
    (!all.is_empty()).then(|| chart(studio.wide_frame("shortfall", title).noting(note), 2, &panels))
}
