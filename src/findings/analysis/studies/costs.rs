//! What the service costs, and the cheapest fleet that gives the service which is asked for.

use crate::analysis::curve::Curve;
use crate::analysis::estimate::{Estimate, fixed, level};
use crate::analysis::metric::{COST, COST_EACH, Measure, PRODUCTIVITY, QOS, SUBSIDY_EACH, WAIT};
use crate::analysis::prose::{Entry, Section, Table, vehicles};
use crate::analysis::settings::ReportSettings;
use crate::analysis::sweep::Sweep;

const SHOWN: [&Measure; 6] = [QOS, WAIT, COST, COST_EACH, SUBSIDY_EACH, PRODUCTIVITY];
/// Scenarios are rivals for being the cheapest if they agree in these sections.
const GIVEN: [&str; 6] = ["map", "network", "demand", "time", "money", "measures"];

impl Sweep<'_> {
    /// Whether it has costs beyond those of distance, or states a level of service.
    pub(crate) fn is_costed(&self) -> bool {
        let mut runs =
            self.all_curves().flat_map(|curve| curve.sizes().flat_map(|n| curve.runs(n)));
        self.report.has_target()
            || runs.any(|run| {
                [run.time_cost, run.fixed_cost, run.energy_cost].iter().any(|it| *it > Some(0.0))
            })
    }
}

pub(super) fn section(sweep: &Sweep) -> Option<Section> {
    sweep.is_costed().then_some(())?;
    let size = sweep.focus(sweep.main);
    let mut section = super::in_main(sweep, "What the service costs");
    for curve in sweep.curves(sweep.main) {
        section = section.saying(format!(
            "With {}, {} {}.",
            vehicles(size),
            curve.strategy,
            account(curve, size)
        ));
    }
    let rows = sweep.curves(sweep.main).iter().flat_map(|curve| {
        curve.sizes().map(move |size| row(Entry::text(curve.strategy), curve, size))
    });
    let caption = "Costs of the run, and of a served request. A subsidy is the cost less the fare";
    Some(section.saying(fixed_costs(sweep)).showing(Table::new(caption, &header("Strategy"), rows)))
}

fn account(curve: &Curve, size: u32) -> String {
    let of = |measure: &Measure| level(curve.estimate(size, measure), measure.digits);
    format!(
        "serves {}%, at a cost of {} a trip and a subsidy of {}, with {} passengers a vehicle-hour",
        of(QOS),
        of(COST_EACH),
        of(SUBSIDY_EACH),
        of(PRODUCTIVITY)
    )
}

fn fixed_costs(sweep: &Sweep) -> String {
    match sweep.scenario(sweep.main).settings["money"]["days"].as_f64() {
        Some(days) => format!("A run bears the fixed costs of {days} day{}.", if days == 1.0 { "" } else { "s" }),
        None => "A run bears fixed costs for its own length, out of 24 hours. If it stands for a whole day's service, set money.days = 1.".to_owned(),
    }
}

fn header(first: &'static str) -> Vec<&'static str> {
    [[first, "Vehicles"].as_slice(), &SHOWN.map(|measure| measure.label)].concat()
}

fn row(name: Entry, curve: &Curve, size: u32) -> Vec<Entry> {
    let means = SHOWN.map(|measure| Entry::level(curve.estimate(size, measure), measure.digits));
    [name, Entry::whole(size)].into_iter().chain(means).collect()
}

/// For each strategy, among the sweep's fleet sizes and scenarios.
pub(super) fn cheapest(sweep: &Sweep) -> Option<Section> {
    let target = Some(&sweep.report).filter(|report| report.has_target())?;
    let qos = target.target_qos.map(|qos| format!("serves {}%", fixed(100.0 * qos, 1)));
    let wait = target.target_wait_s.map(|wait| format!("has a mean wait of at most {wait} s"));
    let wanted: Vec<_> = qos.into_iter().chain(wait).collect();
    let mut section = Section::new(format!("The cheapest fleet that {}", wanted.join(" and ")));
    let given = |id| GIVEN.map(|name| &sweep.scenario(id).settings[name]);
    let mut rows = Vec::new();
    for strategy in sweep.strategies() {
        let rivals = sweep.scenario_ids().filter(|&id| given(id) == given(sweep.main));
        let curves = rivals.filter_map(|id| sweep.curve(id, strategy));
        let all: Vec<_> =
            curves.flat_map(|curve| curve.sizes().map(move |size| (curve, size))).collect();
        let mean =
            |of: &(&Curve, u32), measure| of.0.estimate(of.1, measure).map_or(0.0, |it| it.mean);
        let cheapest = |surely| {
            let meeting = all.iter().filter(|(curve, size)| meets(target, curve, *size, surely));
            meeting.min_by(|a, b| mean(a, COST).total_cmp(&mean(b, COST)))
        };
        let name = |&(curve, size): &(&Curve, u32)| match sweep.scenario_name(curve.scenario) {
            Some(name) => format!("{} ({name})", vehicles(size)),
            None => vehicles(size),
        };
        let Some(found @ &(curve, size)) = cheapest(false) else {
            let best = all.iter().max_by(|a, b| mean(a, QOS).total_cmp(&mean(b, QOS)));
            section.findings.extend(best.map(|best| {
                let (qos, wait) = (fixed(mean(best, QOS), 1), fixed(mean(best, WAIT), 0));
                format!("Under {strategy}, none of those tried. The most served is {qos}%, by {}, with a mean wait of {wait} s.", name(best))
            }));
            continue;
        };
        let doubt = match cheapest(true) {
            _ if meets(target, curve, size, true) => String::new(),
            Some(sure) => {
                format!(" That is within chance of falling short; {} is not.", name(sure))
            }
            None => " That is within chance of falling short.".to_owned(),
        };
        let fewer = if size == curve.span().0 { " No smaller fleet was tried." } else { "" };
        let account = account(curve, size);
        section = section
            .saying(format!("Under {strategy}, {}. It {account}.{doubt}{fewer}", name(found)));
        let label =
            sweep.scenario_name(curve.scenario).map_or(String::new(), |it| format!(", {it}"));
        rows.push(row(Entry::text(format!("{strategy}{label}")), curve, size));
    }
    let caption = "The cheapest of the sweep's fleets, among the scenarios with one map, demand and set of prices";
    Some(section.showing(Table::new(caption, &header("Strategy"), rows)))
}

/// By its means, or `surely` by the worse ends of their intervals.
fn meets(target: &ReportSettings, curve: &Curve, size: u32, surely: bool) -> bool {
    let ends = |measure| {
        let judged = |it: Estimate| if surely { it.ends() } else { (it.mean, it.mean) };
        curve.estimate(size, measure).map(judged)
    };
    target.target_qos.is_none_or(|least| ends(QOS).is_some_and(|qos| qos.0 + 1e-9 >= 100.0 * least))
        && target.target_wait_s.is_none_or(|most| ends(WAIT).is_some_and(|wait| wait.1 <= most))
}
