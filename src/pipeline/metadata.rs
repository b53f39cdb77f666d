//! What a sweep's files say about how they were made.

use super::plan::{Plan, Planned, Sweep};
use super::run::{Inputs, Networks};
use crate::sim::MODEL_VERSION;
use crate::store::{FORMAT_VERSION, Metadata, Scenario, sha256_bytes};

/// As far as the network knows it.
pub(super) fn begun(
    command: Vec<String>,
    sweep: &Sweep,
    plan: &Plan,
    networks: &Networks,
) -> Metadata {
    let scenario = |planned: &Planned| Scenario {
        variant: planned.combination.variant.clone(),
        axes: planned.combination.axes.clone(),
        settings: planned.settings().to_json(),
        network: networks.folder(planned),
        clock_changes: Vec::new(),
    };
    Metadata {
        format_version: FORMAT_VERSION,
        model_version: MODEL_VERSION,
        command,
        settings: sweep.json.clone(),
        inputs: plan.inputs.clone(),
        scenarios: plan.scenarios.iter().map(scenario).collect(),
        stamps: vec![stamp(plan, [&*sweep.json.to_string(), &MODEL_VERSION.to_string()])],
    }
}

/// With what the other inputs add to the network's.
pub(super) fn completed(mut metadata: Metadata, plan: &Plan, inputs: &Inputs) -> Metadata {
    let strategies = plan.scenarios.iter().flat_map(|scenario| &scenario.strategies);
    metadata.stamps.push(stamp(plan, strategies.map(|offered| offered.code.as_str())));
    for (scenario, planned) in metadata.scenarios.iter_mut().zip(&plan.scenarios) {
        let changes = inputs.clock(planned).changes().iter();
        scenario.clock_changes = changes.map(|&(at, by)| (at.seconds(), by.seconds())).collect();
    }
    Metadata { inputs: plan.inputs.clone(), ..metadata }
}

/// A hash of the scenarios as they are identified so far, and of `more`.
fn stamp<'a>(plan: &'a Plan, more: impl IntoIterator<Item = &'a str>) -> String {
    let all: Vec<_> = plan.scenarios.iter().map(|scenario| &*scenario.hash).chain(more).collect();
    sha256_bytes(all.join("\n").as_bytes())
}
