//! How far the decentralised strategies fall short of the dispatcher, and why.

use super::radio::decentralised;
use crate::analysis::dimension::{Dimension, dimensions};
use crate::analysis::estimate::{Estimate, change};
use crate::analysis::metric::{CHANNEL_LOAD, GIVEN_UP, Measure, QOB, QOS, WASTED_KM};
use crate::analysis::prose::{Entry, Section, Table, listed, vehicles};
use crate::analysis::sweep::Sweep;

pub(crate) const CAUSES: [&str; 4] =
    ["What vehicles do not hear", "Where they stand idle", "How they decide", "In all"];

/// The challenger's shortfall in one scenario, by each of [`CAUSES`].
pub(crate) struct Shortfall {
    pub scenario: String,
    /// In percent of the yardstick's profit.
    pub profit: [Option<Estimate>; 4],
    pub qos: [Option<Estimate>; 4],
}

pub(super) fn shares(sweep: &Sweep) -> Section {
    let name = &sweep.report.yardstick;
    let (section, mut rows) = (Section::new(format!("Share of {name}'s profit")), Vec::new());
    for scenario in sweep.scenario_ids() {
        let Some(yardstick) = sweep.curve(scenario, name) else { continue };
        let curves = decentralised(sweep).into_iter().filter_map(|it| sweep.curve(scenario, it));
        for (curve, size) in curves.flat_map(|curve| curve.sizes().map(move |size| (curve, size))) {
            let share = curve.sample(size, QOB).over(&yardstick.sample(size, QOB));
            let mut row = vec![
                Entry::Text(sweep.scenario_label(scenario)),
                Entry::text(curve.strategy),
                Entry::whole(size),
                Entry::level(share.map(Estimate::percent), 1),
                Entry::change(curve.lead(yardstick, size, QOS).estimate()),
            ];
            let others = [GIVEN_UP, WASTED_KM, CHANNEL_LOAD];
            row.extend(others.map(|measure| Entry::level(curve.estimate(size, measure), 1)));
            rows.push(row);
        }
    }
    if rows.is_empty() {
        return section
            .saying(format!("This needs runs of {name} and of a decentralised strategy."));
    }
    let own = ["Scenario", "Strategy", "Vehicles", "Share of profit (%)", "QoS gap (points)"];
    let header = [&own[..], &[GIVEN_UP.label, WASTED_KM.label, CHANNEL_LOAD.label]].concat();
    section.showing(Table::new(format!("Each strategy beside {name}"), &header, rows))
}

/// Hearing is what the longest range adds. Deciding is what still lacks at that range when both fleets
/// park. Standing idle is the rest.
pub(crate) fn shortfalls(sweep: &Sweep) -> Vec<Shortfall> {
    let all = dimensions(sweep);
    let along = |key: &'static str| {
        all.iter().filter(move |it| it.key == key).flat_map(|Dimension { slices, .. }| slices)
    };
    let parked = |scenario| {
        let slice =
            along("fleet.idle").find(|it| it.steps.iter().any(|s| s.scenario == scenario))?;
        let step = slice.steps.iter().find(|step| step.label == "park")?;
        Some(step.scenario).filter(|&parked| parked != scenario)
    };
    let (challenger, yardstick) = (&sweep.report.challenger, &sweep.report.yardstick);
    let shortfalls = along("radio.range_m").filter_map(|slice| {
        let (near, far) = (slice.steps.first()?.scenario, slice.steps.last()?.scenario);
        let parked = parked(far)?;
        let parts = |measure: &Measure| {
            let [in_all, unheard_apart, deciding] = [near, far, parked].map(|scenario| {
                let of = |name| sweep.at_focus(scenario, name, measure);
                of(yardstick).minus(&of(challenger))
            });
            [in_all.minus(&unheard_apart), unheard_apart.minus(&deciding), deciding, in_all]
        };
        let whole = sweep.at_focus(near, yardstick, QOB);
        Some(Shortfall {
            scenario: sweep.scenario(near).variant.clone().unwrap_or_else(|| slice.fixed.clone()),
            profit: parts(QOB).map(|part| part.over(&whole).map(Estimate::percent)),
            qos: parts(QOS).map(|part| part.estimate()),
        })
    });
    shortfalls.filter(|shortfall| shortfall.qos.iter().all(Option::is_some)).collect()
}

/// `None` unless the sweep has the runs for it.
pub(super) fn causes(sweep: &Sweep) -> Option<Section> {
    let (challenger, yardstick) = (&sweep.report.challenger, &sweep.report.yardstick);
    let size = vehicles(sweep.focus(sweep.main));
    let mut section =
        Section::new(format!("Why {challenger} falls short of {yardstick}, at {size}"));
    let mut rows = Vec::new();
    for Shortfall { scenario, profit, qos } in shortfalls(sweep) {
        let part =
            |at: usize| format!("{} by {}", change(profit[at], 1), CAUSES[at].to_lowercase());
        section = section.saying(format!(
            "In {scenario}, the shortfall is {}% of the profit: {}.",
            change(profit[3], 1),
            listed((0..3).map(part))
        ));
        rows.extend(CAUSES.iter().zip(profit.into_iter().zip(qos)).map(
            |(cause, (profit, qos))| {
                vec![
                    Entry::text(&scenario),
                    Entry::text(*cause),
                    Entry::change(profit),
                    Entry::change(qos),
                ]
            },
        ));
    }
    let header = ["Scenario", "Cause", "Profit lost (%)", "QoS lost (points)"];
    (!rows.is_empty()).then(|| section.showing(Table::new("The shortfall by cause", &header, rows)))
}
