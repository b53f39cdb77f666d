//! Batteries, chargers and depots.

use crate::analysis::curve::Curve;
use crate::analysis::estimate::level;
use crate::analysis::metric::{CHARGED, ENERGY, LATE_RETURNS, Measure, PLUG_USE, QUEUE, SPENT};
use crate::analysis::prose::{Section, vehicles};
use crate::analysis::sweep::Sweep;

/// `None` if there is nothing to say.
pub(super) fn section(sweep: &Sweep) -> Option<Section> {
    let size = sweep.focus(sweep.main);
    let findings: Vec<_> =
        sweep.curves(sweep.main).iter().flat_map(|it| findings(it, size)).collect();
    let heading = format!("Charging and depots at {}", vehicles(size));
    (!findings.is_empty()).then(|| Section { findings, ..super::in_main(sweep, &heading) })
}

fn findings(curve: &Curve, size: u32) -> Vec<String> {
    let of = |measure: &Measure| {
        level(curve.estimate(size, measure).map(|it| it.cut_to(0.0, f64::MAX)), measure.digits)
    };
    let (strategy, runs, mut said) = (curve.strategy, curve.runs(size), Vec::new());
    let lowest = runs.iter().filter_map(|run| run.lowest_charge).reduce(f64::min);
    if runs.iter().any(|run| run.plug_use.is_some()) {
        let visits = match curve.estimate(size, QUEUE) {
            Some(_) => format!("a vehicle waits {} s for one", of(QUEUE)),
            None => "no vehicle comes to one".to_owned(),
        };
        said.push(format!(
            "Under {strategy} the fleet uses {} kWh and charges {} kWh. The plugs are in use {}% of the time, and {visits}.",
            of(ENERGY), of(CHARGED), of(PLUG_USE),
        ));
    } else if lowest.is_some() {
        said.push(format!(
            "There is no charging station, so a vehicle serves until it is empty. Under {strategy}, {} of the {size} end so. Set charging.stations to keep them in service.",
            of(SPENT)
        ));
    }
    if lowest.is_some_and(|lowest| lowest < -1e-9) {
        said.push(format!("Under {strategy}, a change of plan took a battery below empty with a request to serve. Raise fleet.reserve."));
    }
    if runs.iter().any(|run| run.late_returns > Some(0)) {
        said.push(format!(
            "Under {strategy}, {} shifts end before the vehicle is back at its depot.",
            of(LATE_RETURNS)
        ));
    }
    said
}
