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
    Withdrawn,
    NoStop,
}

/// A strategy's main cause.
struct Loss<'a> {
    strategy: &'a str,
    by_radio: bool,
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
            Outcome::Cancelled | Outcome::NoShow => Self::Withdrawn,
            Outcome::NoStop => Self::NoStop,
            Outcome::Served => return None,
        })
    }

    /// What happened, and what can still be tried with the sweep's settings.
    fn explain(self, sweep: &Sweep, by_radio: bool) -> (&'static str, Vec<&'static str>) {
        let value = |key| setting(&sweep.scenario(sweep.main).settings, key);
        let is_above_zero = |key| value(key).as_f64() > Some(0.0);
        let is_paper = value("demand.model") == "paper" && value("demand.file").is_null();
        let window = match (is_paper, sweep.has_own_windows) {
            (true, _) => "a longer demand.window_max_ticks",
            (_, true) => "longer pickup windows in the trip file",
            _ => "a longer service.max_wait_s",
        };
        let has_units = is_above_zero("radio.roadside_units")
            || value("radio.roadside_units").as_array().is_some_and(|units| !units.is_empty());
        let is_all_cellular = value("radio.cellular_share").as_f64() == Some(1.0);
        let mut runs =
            sweep.curves(sweep.main).iter().flat_map(|it| it.runs(sweep.focus(sweep.main)));
        let lacks_plugs =
            runs.any(|run| run.spent_vehicles > Some(0) || run.queue_mean_s > Some(60.0));
        let hearing = vec![
            (!is_all_cellular, "a longer radio.range_m"),
            (
                !is_all_cellular,
                if has_units { "more radio.roadside_units" } else { "radio.roadside_units" },
            ),
            (!is_all_cellular, "a higher radio.cellular_share"),
            (is_above_zero("radio.loss"), "less radio.loss"),
            (is_all_cellular, window),
        ];
        let (what, options) = match self {
            Self::NotHeard => ("no vehicle heard of them in time", hearing),
            Self::HeardByTooFew => (
                "no vehicle that heard of them could take them, while a dispatcher loses far fewer",
                hearing,
            ),
            Self::NoVehicle => (
                "no vehicle could fit them in",
                vec![
                    (true, "more vehicles"),
                    (lacks_plugs, "more plugs under [charging]"),
                    (true, window),
                    (value("fleet.pooling") != true, "fleet.pooling"),
                    (value("fleet.idle") != "rebalance", "fleet.idle = rebalance"),
                ],
            ),
            Self::Missed => (
                "a vehicle claimed them and did not pick them up",
                vec![
                    (true, window),
                    (by_radio && is_above_zero("radio.loss"), "less radio.loss"),
                    (by_radio && is_above_zero("radio.delay_s"), "less radio.delay_s"),
                ],
            ),
            Self::RunEnded => (
                "the run ended first",
                vec![
                    (value("measures.served") != "finished", "measures.served = finished"),
                    (true, "more time.ticks"),
                ],
            ),
            Self::Withdrawn => (
                "their passengers cancelled or did not show",
                vec![(true, "leaving them out, by runs.withdrawn")],
            ),
            Self::NoStop => (
                "they had no stop in walking distance",
                vec![(true, "a longer service.walk_m"), (true, "more service.stops")],
            ),
            Self::Declined => (
                "no vehicle was found before their answer was due",
                vec![
                    (true, "a longer service.answer_within_s"),
                    (true, window),
                    (true, "more vehicles"),
                ],
            ),
        };
        (what, options.into_iter().filter(|option| option.0).map(|option| option.1).collect())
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
    Some(Loss { strategy: detail.strategy, by_radio, cause, percent })
}

/// `None` if every request was served. The cause that loses the most comes first.
pub(super) fn section(sweep: &Sweep, details: &[Detail]) -> Option<Section> {
    let mut losses: Vec<_> = details.iter().filter_map(|detail| main_loss(sweep, detail)).collect();
    losses.sort_by(|a, b| b.percent.total_cmp(&a.percent));
    let sentence = |cause: Cause| {
        let alike = losses.iter().filter(|loss| loss.cause == cause);
        let by_radio = alike.clone().any(|loss| loss.by_radio);
        let shares =
            alike.map(|loss| format!("{}% under {}", fixed(loss.percent, 1), loss.strategy));
        let (what, options) = cause.explain(sweep, by_radio);
        let remedy = match options.split_last() {
            Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
            _ => options.concat(),
        };
        format!("The main cause is that {what}: of all requests, {}. Try {remedy}.", listed(shares))
    };
    let causes = distinct(losses.iter().map(|loss| loss.cause));
    let size = vehicles(sweep.focus(sweep.main));
    let heading = format!("Why requests go unserved at {size}, on {}", sweep.seeds());
    let findings: Vec<_> = causes.into_iter().map(sentence).collect();
    (!findings.is_empty()).then(|| Section { findings, ..super::in_main(sweep, &heading) })
}
