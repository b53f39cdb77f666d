//! The main cause of each strategy's unserved requests, and what to try against it.

use crate::analysis::detail::Detail;
use crate::analysis::estimate::fixed;
use crate::analysis::metric::QOS;
use crate::analysis::prose::{Section, listed, vehicles};
use crate::analysis::sweep::{Sweep, distinct, setting};
use crate::results::Outcome;

#[derive(Clone, Copy, PartialEq)]
enum Cause {
    NotHeard,
    /// No vehicle that heard could take it, but a dispatcher serves most such requests.
    HeardByTooFew,
    NoVehicle,
    Missed,
    RunEnded,
    Declined,
}

/// A strategy's main cause.
struct Loss<'a> {
    strategy: &'a str,
    cause: Cause,
    /// Of all requests.
    percent: f64,
}

impl Cause {
    fn of(outcome: Outcome) -> Option<Self> {
        Some(match outcome {
            Outcome::NeverHeard => Self::NotHeard,
            Outcome::NoFeasibleVehicle => Self::NoVehicle,
            Outcome::ClaimedAndMissed => Self::Missed,
            Outcome::StillWaiting | Outcome::OnBoard => Self::RunEnded,
            Outcome::Declined => Self::Declined,
            Outcome::Served => return None,
        })
    }

    /// What happened, and what to try. `window` is the setting for the length of a pickup window.
    fn explain(self, window: &str) -> (&'static str, String) {
        let hearing = "a longer radio.range_m, radio.roadside_units or radio.cellular_share";
        match self {
            Self::NotHeard => ("no vehicle heard of them in time", hearing.to_owned()),
            Self::HeardByTooFew => (
                "no vehicle that heard of them could take them, while a dispatcher loses far fewer",
                hearing.to_owned(),
            ),
            Self::NoVehicle => (
                "no vehicle could fit them in",
                format!("more vehicles, a longer {window}, pooling, or another fleet.idle"),
            ),
            Self::Missed => (
                "a vehicle claimed them and did not pick them up",
                format!("a longer {window}, or a radio with less loss and delay"),
            ),
            Self::RunEnded => {
                ("the run ended first", "measures.served = finished, or a longer run".to_owned())
            }
            Self::Declined => (
                "no vehicle was found before their answer was due",
                format!("a longer service.answer_within_s or {window}, or more vehicles"),
            ),
        }
    }
}

fn main_loss<'a>(sweep: &Sweep, detail: &Detail<'a>) -> Option<Loss<'a>> {
    let lost = detail.outcomes.iter();
    let lost: Vec<_> =
        lost.filter_map(|(&outcome, share)| Some((Cause::of(outcome)?, share.mean))).collect();
    let total = |cause| lost.iter().filter(|part| part.0 == cause).map(|part| part.1).sum::<f64>();
    let totals = lost.iter().map(|&(cause, _)| (cause, total(cause)));
    let (mut cause, percent) =
        totals.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|top| top.1 > 0.0)?;
    let qos = |strategy| sweep.estimate(sweep.main, strategy, QOS).map(|qos| qos.mean);
    let dispatchers = sweep.curves(sweep.main).iter().filter(|curve| curve.central);
    let best = dispatchers.filter_map(|curve| qos(curve.strategy)).fold(0.0, f64::max);
    let by_radio = !sweep.curve(sweep.main, detail.strategy)?.central;
    if cause == Cause::NoVehicle && by_radio && best - qos(detail.strategy)? > percent / 2.0 {
        cause = Cause::HeardByTooFew;
    }
    Some(Loss { strategy: detail.strategy, cause, percent })
}

/// `None` if every request was served. The cause that loses the most comes first.
pub(super) fn section(sweep: &Sweep, details: &[Detail]) -> Option<Section> {
    let mut losses: Vec<_> = details.iter().filter_map(|detail| main_loss(sweep, detail)).collect();
    losses.sort_by(|a, b| b.percent.total_cmp(&a.percent));
    let settings = &sweep.scenario(sweep.main).settings;
    let is_paper =
        setting(settings, "demand.model") == "paper" && setting(settings, "demand.file").is_null();
    let window = if is_paper { "demand.window_max_ticks" } else { "service.max_wait_s" };
    let sentence = |cause: Cause| {
        let alike = losses.iter().filter(|loss| loss.cause == cause);
        let shares =
            alike.map(|loss| format!("{}% under {}", fixed(loss.percent, 1), loss.strategy));
        let (what, remedy) = cause.explain(window);
        format!("The main cause is that {what}: of all requests, {}. Try {remedy}.", listed(shares))
    };
    let causes = distinct(losses.iter().map(|loss| loss.cause));
    let size = vehicles(sweep.focus(sweep.main));
    let heading = format!("Why requests go unserved at {size}, on {}", sweep.seeds());
    let findings: Vec<_> = causes.into_iter().map(sentence).collect();
    (!findings.is_empty()).then(|| Section { findings, ..super::in_main(sweep, &heading) })
}
