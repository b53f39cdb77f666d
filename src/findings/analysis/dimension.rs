//! The ways in which a sweep's scenarios differ: its variants, and each of its axes.

use serde_json::Value;

use super::prose::vehicles;
use super::settings::Study;
use super::sweep::{Sweep, distinct, plain};
use crate::store::{Metadata, Scenario};

const VARIANT: &str = "variant";

pub(crate) struct Dimension {
    /// An axis's dotted key, or "variant".
    pub key: String,
    pub slices: Vec<Slice>,
}

/// Scenarios that differ in one dimension only.
pub(crate) struct Slice {
    /// What the other dimensions are fixed at. Empty if there are none.
    pub fixed: String,
    /// At least two. Numbers rise; other values keep the sweep's order.
    pub steps: Vec<Step>,
}

pub(crate) struct Step {
    pub scenario: u32,
    /// Its value, with its fleet size if that is not the main scenario's.
    pub label: String,
    pub number: Option<f64>,
}

impl Dimension {
    /// Those that a sweep can have.
    pub(crate) fn keys_of(metadata: &Metadata) -> Vec<String> {
        distinct(metadata.scenarios.iter().flat_map(place).map(|(key, _)| key))
    }

    /// As in "by-radio-loss".
    pub(crate) fn figure_name(key: &str, start: &str) -> String {
        format!("{start}-{}", key.replace(|c: char| !c.is_ascii_alphanumeric(), "-"))
    }
}

impl Slice {
    /// What is fixed, in brackets after a space. Empty if nothing is.
    pub(super) fn condition(&self) -> String {
        if self.fixed.is_empty() { String::new() } else { format!(" ({})", self.fixed) }
    }

    pub(crate) fn is_numeric(&self) -> bool {
        self.steps.iter().all(|step| step.number.is_some())
    }
}

/// The variants of a challenger study are left out: they run different strategies on different maps.
/// A sample of the axes has no dimension, since its scenarios differ in many at once.
pub(crate) fn dimensions(sweep: &Sweep) -> Vec<Dimension> {
    if !sweep.metadata.settings["sweep"]["sample"].is_null() {
        return Vec::new();
    }
    let places: Vec<_> = sweep.scenario_ids().map(|id| (id, place(sweep.scenario(id)))).collect();
    let keys = distinct(places.iter().flat_map(|(_, place)| place).map(|(key, _)| key));
    let wanted = |key: &&String| *key != VARIANT || sweep.report.study != Some(Study::Challenger);
    let dimension =
        |key: &String| Dimension { key: key.clone(), slices: slices(sweep, &places, key) };
    keys.into_iter().filter(wanted).map(dimension).filter(|d| !d.slices.is_empty()).collect()
}

type Place = Vec<(String, Value)>;

fn place(scenario: &Scenario) -> Place {
    let variant = scenario.variant.iter().map(|name| (VARIANT.to_owned(), name.as_str().into()));
    variant.chain(scenario.axes.iter().cloned()).collect()
}

fn slices(sweep: &Sweep, places: &[(u32, Place)], key: &str) -> Vec<Slice> {
    let mut slices = Vec::<Slice>::new();
    for (scenario, place) in places {
        let Some((_, value)) = place.iter().find(|(other, _)| other == key) else { continue };
        let others = place.iter().filter(|(other, _)| other != key);
        let others: Vec<_> =
            others.map(|(key, value)| format!("{key} = {}", plain(value))).collect();
        let label = match sweep.focus(*scenario) {
            size if size == sweep.focus(sweep.main) => plain(value),
            size => format!("{} ({})", plain(value), vehicles(size)),
        };
        let (fixed, step) =
            (others.join(", "), Step { scenario: *scenario, label, number: value.as_f64() });
        match slices.iter_mut().find(|slice| slice.fixed == fixed) {
            Some(slice) => slice.steps.push(step),
            None => slices.push(Slice { fixed, steps: vec![step] }),
        }
    }
    slices.retain(|slice| slice.steps.len() > 1);
    for slice in slices.iter_mut().filter(|slice| slice.is_numeric()) {
        slice.steps.sort_by(|a, b| a.number.partial_cmp(&b.number).expect("JSON has no NaN"));
    }
    slices
}
