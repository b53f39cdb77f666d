//! Builds once what several scenarios have in common.

use crate::error::Result;
use crate::input::files::{Opened, recording};
use crate::pipeline::console;
use crate::pipeline::plan::{Plan, Planned};
use crate::settings::PipelineSettings;

/// The output folder holds the others.
const MOST_REPORTS_SHOWN: usize = 4;

/// Things that scenarios share, in the order that they are first needed.
pub(super) struct Shared<T> {
    pub(super) distinct: Vec<T>,
    /// For each scenario, its place in `distinct`.
    pub(super) places: Vec<usize>,
    /// The files that each of `distinct` was made from.
    opened: Vec<Opened>,
}

impl<'a> Shared<&'a Planned> {
    /// Keeps the first of the scenarios that have the same `key`.
    pub(super) fn by<K: PartialEq>(
        plan: &'a Plan,
        key: impl Fn(&'a PipelineSettings) -> K,
    ) -> Self {
        let mut shared = Self { distinct: Vec::new(), places: Vec::new(), opened: Vec::new() };
        for scenario in &plan.scenarios {
            let same = |first: &&'a Planned| key(first.settings()) == key(scenario.settings());
            let place = shared.distinct.iter().position(same);
            shared.places.push(place.unwrap_or(shared.distinct.len()));
            if place.is_none() {
                shared.distinct.push(scenario);
            }
        }
        shared
    }

    pub(super) fn make<T>(
        self,
        stage: &'static str,
        make: impl Fn(&Planned) -> Result<T>,
        report: impl Fn(&T) -> String,
    ) -> Result<Shared<T>> {
        let (mut reports, mut opened) = (Vec::new(), Vec::new());
        let made = self.distinct.iter().map(|scenario| {
            let spinner = console::spinner(stage);
            let (made, files) = recording(|| make(scenario));
            opened.push(files);
            let made = made.map_err(|e| scenario.combination.blame(e))?;
            drop(spinner);
            let text = report(&made);
            if !text.is_empty() && !reports.contains(&text) {
                match reports.len() {
                    _ if self.distinct.len() == 1 => console::say(&text),
                    ..MOST_REPORTS_SHOWN => {
                        console::say(format!("For {}:\n{text}", scenario.combination.name()))
                    }
                    MOST_REPORTS_SHOWN => {
                        console::say(format!("{stage}: the other reports are in the output folder"))
                    }
                    _ => {}
                }
                reports.push(text);
            }
            Ok(made)
        });
        let distinct = made.collect::<Result<_>>()?;
        Ok(Shared { distinct, places: self.places, opened })
    }
}

impl<T> Shared<T> {
    pub(super) fn of(&self, scenario: &Planned) -> &T {
        &self.distinct[self.places[scenario.id as usize]]
    }

    pub(super) fn opened_for(&self, scenario: &Planned) -> Opened {
        self.opened[self.places[scenario.id as usize]].clone()
    }
}
