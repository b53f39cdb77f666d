//! The strategies side by side, in the main scenario.

use crate::analysis::curve::Curve;
use crate::analysis::estimate::{change, level};
use crate::analysis::metric::{DISTANCE, Measure, QOB, QOS, WAIT};
use crate::analysis::prose::{Entry, Section, Table, listed, vehicles};
use crate::analysis::sweep::Sweep;
use crate::analysis::verdict::Verdict;

const MOST_LEVELS: usize = 48;

pub(super) fn section(sweep: &Sweep) -> Section {
    let (curves, size, baseline) =
        (sweep.curves(sweep.main), sweep.focus(sweep.main), sweep.baseline());
    let mut section = super::in_main(sweep, &format!("Strategies at {}", vehicles(size)));
    if let Some(wanted) = sweep.report.focus_fleet_size.filter(|&wanted| wanted != size) {
        section =
            section.saying(format!("No fleet of {wanted} ran, so the nearest size is shown."));
    }
    if let Some(wanted) = sweep.report.baseline.as_ref().filter(|name| *name != baseline.strategy) {
        let instead = baseline.strategy;
        section =
            section.saying(format!("{wanted} did not run here, so {instead} is the baseline."));
    }
    if curves.iter().flat_map(|curve| curve.runs(size)).all(|run| run.requests == 0) {
        section = section.saying("There were no requests: QoS counts as 0, and QoB is only cost.");
    } else {
        section.findings.extend(leader(curves, size, QOS, "serves", ("%", " points")));
        section.findings.extend(leader(curves, size, QOB, "earns", ("", "")));
        section.findings.extend(peaks(curves));
    }
    if curves.len() == 1 {
        return section.showing(levels(sweep));
    }
    let row = |curve: &Curve| {
        let levels = [QOS, QOB].map(|measure| Entry::level(curve.estimate(size, measure), 1));
        let leads = [QOS, QOB].map(|measure| {
            if curve.strategy == baseline.strategy {
                return Entry::Number("baseline".to_owned());
            }
            Entry::change(curve.lead(baseline, size, measure).estimate())
        });
        [Entry::text(curve.strategy)].into_iter().chain(levels).chain(leads).collect()
    };
    section
        .showing(Table::new(
            format!("Each strategy, and its lead over {}", baseline.strategy),
            &["Strategy", QOS.label, QOB.label, "QoS lead (points)", "QoB lead"],
            curves.iter().map(row),
        ))
        .showing(levels(sweep))
}

/// Empty for a sweep so large that it is better read in the summary.
fn levels(sweep: &Sweep) -> Table {
    let measures = [QOS, QOB, DISTANCE, WAIT];
    let cells = sweep.all_curves().flat_map(|curve| curve.sizes().map(move |size| (curve, size)));
    let is_short = cells.clone().count() <= MOST_LEVELS;
    let row = |(curve, size): (&Curve, u32)| {
        let names = [sweep.scenario_label(curve.scenario), curve.strategy.to_owned()];
        let values = measures.map(|measure| Entry::level(curve.estimate(size, measure), 1));
        names.map(Entry::Text).into_iter().chain([Entry::whole(size)]).chain(values).collect()
    };
    let header = [["Scenario", "Strategy", "Vehicles"].as_slice(), &measures.map(|m| m.label)];
    Table::new(
        "Every scenario and fleet size",
        &header.concat(),
        cells.filter(|_| is_short).map(row),
    )
}

fn leader(
    curves: &[Curve],
    size: u32,
    measure: &Measure,
    verb: &str,
    (unit, lead_unit): (&str, &str),
) -> Option<String> {
    let mut ranked: Vec<_> =
        curves.iter().filter_map(|curve| Some((curve, curve.estimate(size, measure)?))).collect();
    ranked.sort_by(|a, b| b.1.mean.total_cmp(&a.1.mean));
    let &(best, estimate) = ranked.first()?;
    let (name, value) = (best.strategy, level(Some(estimate), 1));
    let Some((next, _)) = ranked.get(1) else {
        return Some(format!("{name} {verb} {value}{unit}."));
    };
    let lead = best.lead(next, size, measure).estimate();
    let doubt =
        if Verdict::positive(lead) == Verdict::Holds { "" } else { ", which may be chance" };
    Some(format!(
        "{name} {verb} the most, {value}{unit}. Its lead over {} is {}{lead_unit}{doubt}.",
        next.strategy,
        change(lead, 1)
    ))
}

fn peaks(curves: &[Curve]) -> Vec<String> {
    let swept = || curves.iter().filter(|curve| curve.sizes().count() >= 3);
    let peaks: Vec<_> = swept()
        .filter_map(|curve| Some(format!("{} for {}", curve.inner_peak()?, curve.strategy)))
        .collect();
    let inner = (!peaks.is_empty())
        .then(|| format!("The most profitable fleet size is {}.", listed(peaks)));
    let at_end = |(which, further, end): (&str, &str, fn(&Curve) -> u32)| {
        let curves: Vec<_> = swept().filter(|curve| curve.peak().size == end(curve)).collect();
        let size = end(curves.first()?);
        let names = listed(curves.iter().map(|curve| curve.strategy));
        let advice = if size > 1 {
            format!(" Add {further} ones to sweep.fleet_sizes.")
        } else {
            String::new()
        };
        Some(format!(
            "No peak of profit was found for {names}: it is highest at the {which} fleet that ran, {size}.{advice}"
        ))
    };
    let ends = [
        at_end(("smallest", "smaller", |curve| curve.span().0)),
        at_end(("largest", "larger", |curve| curve.span().1)),
    ];
    inner.into_iter().chain(ends.into_iter().flatten()).collect()
}
