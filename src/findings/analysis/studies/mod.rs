//! The findings of a sweep: those of its study first, then those that any sweep has.

mod areas;
mod assumptions;
mod calibration;
mod challenger;
mod comparison;
mod costs;
mod gain;
mod gap;
mod messages;
mod operations;
mod paper;
mod power;
mod radio;
mod scenarios;
mod sensitivity;
mod shortfall;
mod unserved;
mod upkeep;
mod walking;

pub(super) use assumptions::best_reading;
pub(crate) use assumptions::{Level, levels};
pub(crate) use calibration::calibration_section;
pub(crate) use challenger::{Contest, contests};
pub(crate) use gain::GAINS;
pub(crate) use gap::share_of_bound;
pub(crate) use paper::{served_rule, verdict_evidence, verdict_overview, verdict_rows};
pub(crate) use radio::{NEAR_POINTS, channel_warning, decentralised, gap_to_dispatcher};
pub(crate) use sensitivity::verdict_grid;
pub(crate) use shortfall::{CAUSES, Shortfall, shortfalls};

use super::areas::Area;
use super::detail::Detail;
use super::dimension::dimensions;
use super::prose::Section;
use super::settings::Study;
use super::sweep::Sweep;

pub(crate) fn findings(sweep: &Sweep, details: &[Detail], areas: &[Area]) -> Vec<Section> {
    let own = match sweep.report.study {
        None => Vec::new(),
        Some(Study::Paper) => vec![verdict_overview(sweep), gain::section(sweep.strongest())],
        Some(Study::Gap) => vec![gap::to_bound(sweep), gap::to_yardstick(sweep)],
        Some(Study::Messages) => vec![messages::section(sweep)],
        Some(Study::Sensitivity) => vec![sensitivity::section(sweep)],
        Some(Study::Challenger) => vec![challenger::section(sweep)],
        Some(Study::Power) => vec![power::section(sweep)],
        Some(Study::Capacity) => vec![radio::capacity(sweep)],
        Some(Study::Infrastructure) => vec![radio::infrastructure(sweep)],
        Some(Study::Shortfall) => {
            shortfall::causes(sweep).into_iter().chain([shortfall::shares(sweep)]).collect()
        }
        // No scenario of a sample is the main one, so there is nothing to compare in it.
        Some(Study::Assumptions) => return assumptions::sections(sweep),
    };
    let dimensions = dimensions(sweep);
    let prices = dimensions.iter().filter(|dimension| dimension.prices_time());
    let trades = prices.map(|dimension| operations::wait_against_distance(sweep, dimension));
    let walks = dimensions.iter().filter_map(|dimension| walking::section(sweep, dimension));
    let effects = dimensions.iter().map(|dimension| scenarios::section(sweep, dimension));
    let usual = [
        Some(comparison::section(sweep.strongest())),
        unserved::section(sweep, details),
        operations::day(sweep, details),
    ];
    let operator = [
        costs::cheapest(sweep),
        costs::section(sweep),
        upkeep::section(sweep),
        areas::section(sweep, details, areas),
    ];
    own.into_iter()
        .chain(operator.into_iter().flatten())
        .chain(walks)
        .chain(trades)
        .chain(effects)
        .chain(usual.into_iter().flatten())
        .collect()
}

/// How to read the numbers of the findings.
pub(crate) fn reading_note(sweep: &Sweep) -> String {
    let measures = "QoS is the share of requests served, and QoB is the fleet's profit.";
    let usual = if sweep.report.study == Some(Study::Paper) { sweep.strongest() } else { sweep };
    if !usual.has_intervals() {
        return format!(
            "{measures} With one seed there is no interval, and any difference may be chance."
        );
    }
    format!(
        "{measures} Values are means over {}{}, with 95% intervals in brackets. Differences are paired by seed.",
        usual.seeds(),
        if sweep.decisive.is_some() { " unless stated" } else { "" }
    )
}

/// A heading about the main scenario, which it names if the sweep has others.
fn in_main(sweep: &Sweep, heading: &str) -> Section {
    Section::new(match sweep.scenario_name(sweep.main) {
        Some(name) => format!("{heading} ({name})"),
        None => heading.to_owned(),
    })
}
