//! How much of the gap from a baseline to the yardstick a challenger closes, and at what cost.

use serde_json::Value;

use crate::analysis::claims::PROPOSED;
use crate::analysis::curve::Curve;
use crate::analysis::estimate::{Estimate, fixed};
use crate::analysis::metric::{KILOBYTES, MESSAGES, QOB, QOS};
use crate::analysis::prose::{Entry, Section, Table, counted, listed};
use crate::analysis::sweep::{Sweep, distinct};

/// The challenger in one scenario at one fleet size.
pub(crate) struct Contest {
    pub scenario: String,
    pub size: u32,
    /// The yardstick's QoB less the baseline's.
    gap: Option<Estimate>,
    /// The challenger's QoB less the baseline's.
    gain: Option<Estimate>,
    /// In percent, and 100 for a gain beyond the gap. `None` unless the gap is clearly above zero.
    pub share: Option<Estimate>,
    pub qos: Option<Estimate>,
    pub messages: Option<Estimate>,
    bytes: Option<Estimate>,
    /// For an ablation, its QoB less that of the whole challenger.
    ablated: Option<Estimate>,
}

impl Contest {
    fn share_entry(&self) -> Entry {
        match (self.share, self.gap) {
            (None, Some(gap)) if gap.ends().1 < 0.0 => Entry::Number("gap is negative".to_owned()),
            (None, Some(_)) => Entry::Number("no clear gap".to_owned()),
            (share, _) => Entry::level(share, 0),
        }
    }

    fn row(&self, entries: impl IntoIterator<Item = Entry>) -> Vec<Entry> {
        [Entry::text(&self.scenario), Entry::whole(self.size)].into_iter().chain(entries).collect()
    }
}

/// The challenger, the baseline and the yardstick.
fn names<'a>(sweep: &'a Sweep) -> [&'a str; 3] {
    let report = &sweep.report;
    [&report.challenger, report.baseline.as_deref().unwrap_or(PROPOSED), &report.yardstick]
}

/// The three strategies that a scenario's challenger is measured by: its own, or for an ablation,
/// those of the first scenario that differs from it only under `[strategy]`.
fn reference<'a>(sweep: &'a Sweep, scenario: u32) -> Option<[&'a Curve<'a>; 3]> {
    let world = |id| {
        let sections = sweep.scenario(id).settings.as_object().into_iter().flatten();
        sections
            .filter(|(name, _): &(&String, &Value)| !["strategy", "sweep"].contains(&name.as_str()))
    };
    let alike = sweep.scenario_ids().filter(|&other| world(other).eq(world(scenario)));
    [scenario].into_iter().chain(alike).find_map(|id| {
        let [challenger, baseline, yardstick] = names(sweep).map(|name| sweep.curve(id, name));
        Some([challenger?, baseline?, yardstick?])
    })
}

fn challengers<'a>(sweep: &'a Sweep) -> impl Iterator<Item = &'a Curve<'a>> {
    sweep.all_curves().filter(|curve| curve.strategy == sweep.report.challenger)
}

pub(crate) fn contests(sweep: &Sweep) -> Vec<Contest> {
    let mut contests = Vec::new();
    for curve in challengers(sweep) {
        let Some([whole, baseline, yardstick]) = reference(sweep, curve.scenario) else { continue };
        contests.extend(curve.sizes().filter(|&size| !whole.runs(size).is_empty()).map(|size| {
            let (gap, gain) =
                (yardstick.lead(baseline, size, QOB), curve.lead(baseline, size, QOB));
            let ratio = |measure| curve.sample(size, measure).over(&baseline.sample(size, measure));
            let is_ablation = whole.scenario != curve.scenario;
            Contest {
                scenario: sweep.scenario_label(curve.scenario),
                size,
                gap: gap.estimate(),
                gain: gain.estimate(),
                share: gain.over(&gap).map(|share| share.percent().cut_to(f64::MIN, 100.0)),
                qos: curve.lead(baseline, size, QOS).estimate(),
                messages: ratio(MESSAGES),
                bytes: ratio(KILOBYTES),
                ablated: curve.lead(whole, size, QOB).estimate().filter(|_| is_ablation),
            }
        }));
    }
    contests
}

pub(super) fn section(sweep: &Sweep) -> Section {
    let [challenger, baseline, yardstick] = names(sweep);
    let mut section = Section::new(format!("{challenger} against {baseline}"));
    let contests = contests(sweep);
    let (ablations, trials): (Vec<_>, Vec<_>) = contests.iter().partition(|c| c.ablated.is_some());
    if trials.is_empty() {
        return section
            .saying(format!("This needs a scenario with runs of {}.", listed(names(sweep))));
    }
    section.findings.extend(outcome(&trials, names(sweep)));
    let alone = challengers(sweep).filter(|curve| reference(sweep, curve.scenario).is_none());
    section.findings.extend(alone.map(|curve| {
        let name = sweep.scenario_label(curve.scenario);
        format!("{name} is left out: no scenario like it has runs of {baseline} and {yardstick}.")
    }));
    let profit =
        |c: &&Contest| c.row([Entry::change(c.gap), Entry::change(c.gain), c.share_entry()]);
    let cost = |c: &&Contest| {
        let ratios = [c.messages, c.bytes].map(|ratio| Entry::level(ratio, 2));
        c.row([Entry::change(c.qos)].into_iter().chain(ratios))
    };
    let ablation = |c: &&Contest| {
        c.row([
            Entry::change(c.ablated),
            c.share_entry(),
            Entry::change(c.qos),
            Entry::level(c.messages, 2),
        ])
    };
    section
        .showing(Table::new(
            format!("QoB over that of {baseline}. A gain beyond the gap closes 100% of it"),
            &["Scenario", "Vehicles", yardstick, challenger, "Gap closed (%)"],
            trials.iter().map(profit),
        ))
        .showing(Table::new(
            format!("{challenger} beside {baseline}"),
            &["Scenario", "Vehicles", "QoS (points)", "Message ratio", "Byte ratio"],
            trials.iter().map(cost),
        ))
        .showing(Table::new(
            format!("Ablations: QoB less that of the whole {challenger}, then the rest beside {baseline}"),
            &["Variant", "Vehicles", "QoB change", "Gap closed (%)", "QoS (points)", "Message ratio"],
            ablations.iter().map(ablation),
        ))
}

fn outcome(trials: &[&Contest], [challenger, baseline, yardstick]: [&str; 3]) -> Vec<String> {
    let span = |of: fn(&Contest) -> Option<Estimate>, digits| {
        let means = trials.iter().filter_map(|trial| of(trial)).map(|it| (it.mean, it.mean));
        let (least, most) = means.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        Some(distinct([least, most].map(|mean| fixed(mean, digits))).join(" to "))
    };
    let clear = trials.iter().filter(|trial| trial.share.is_some()).count();
    let gap = format!(
        "{yardstick} clearly earns more than {baseline} in {clear} of {}.",
        counted(trials.len(), "case")
    );
    let closed = span(|trial| trial.share, 0)
        .map(|share| format!("There, {challenger} closes {share}% of that gap."));
    let price = span(|trial| trial.qos, 1).zip(span(|trial| trial.messages, 2));
    let price = price.map(|(qos, messages)| {
        format!(
            "It gains {qos} points of QoS on {baseline}, and sends {messages} times its messages."
        )
    });
    [Some(gap), closed, price].into_iter().flatten().collect()
}
