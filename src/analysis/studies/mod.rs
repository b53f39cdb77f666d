//! The findings of a sweep: those of its study first, then those that any sweep has.

mod challenger;
mod comparison;
mod gap;
mod messages;
mod paper;
mod scenarios;
mod sensitivity;

pub(crate) use challenger::{Contest, MOST_MESSAGES, SHARE_PERCENT, contests};
pub(crate) use gap::share_of_bound;
pub(crate) use paper::{GAINS, verdict_rows, verdict_section};
pub(crate) use sensitivity::verdict_grid;

use super::dimension::dimensions;
use super::prose::Section;
use super::settings::Study;
use super::sweep::Sweep;

pub(crate) fn findings(sweep: &Sweep) -> Vec<Section> {
    let own = match sweep.report.study {
        None => Vec::new(),
        Some(Study::Paper) => vec![paper::overview(sweep), paper::gain(sweep)],
        Some(Study::Gap) => vec![gap::to_bound(sweep), gap::to_yardstick(sweep)],
        Some(Study::Messages) => vec![messages::section(sweep)],
        Some(Study::Sensitivity) => vec![sensitivity::section(sweep)],
        Some(Study::Challenger) => vec![challenger::section(sweep)],
    };
    let dimensions = dimensions(sweep);
    let effects = dimensions.iter().map(|dimension| scenarios::section(sweep, dimension));
    own.into_iter().chain(effects).chain([comparison::section(sweep)]).collect()
}

/// How to read the numbers of the findings.
pub(crate) fn reading_note(sweep: &Sweep) -> String {
    let measures = "QoS is the share of requests served, and QoB is the fleet's profit.";
    if !sweep.has_intervals() {
        return format!(
            "{measures} With one seed there is no interval, and any difference may be chance."
        );
    }
    format!(
        "{measures} Values are means over {}, with 95% intervals in brackets. Differences are paired by seed.",
        sweep.seeds()
    )
}

/// A heading about the main scenario, which it names if the sweep has others.
fn in_main(sweep: &Sweep, heading: &str) -> Section {
    Section::new(match sweep.scenario_name(sweep.main) {
        Some(name) => format!("{heading} ({name})"),
        None => heading.to_owned(),
    })
}
