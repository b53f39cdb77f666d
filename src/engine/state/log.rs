//! What a run records as it goes: events, and the measures that a strategy takes of itself.

use serde::{Deserialize, Serialize};

use crate::event::Event;

#[derive(Debug, Default)]
pub(crate) struct Log {
    /// Those of the present tick.
    pub events: Vec<Event>,
    /// In order of name.
    pub measures: Vec<Measure>,
}

/// All the values that a strategy recorded under one name in a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measure {
    pub name: String,
    pub count: u64,
    pub sum: f64,
    pub min: f64,
    pub max: f64,
}

impl Log {
    pub(crate) fn measure(&mut self, name: &str, value: f64) {
        match self.measures.binary_search_by(|measure| measure.name.as_str().cmp(name)) {
            Ok(index) => {
                let Measure { count, sum, min, max, .. } = &mut self.measures[index];
                (*count, *sum, *min, *max) =
                    (*count + 1, *sum + value, min.min(value), max.max(value));
            }
            Err(index) => {
                let name = name.to_owned();
                self.measures
                    .insert(index, Measure { name, count: 1, sum: value, min: value, max: value });
            }
        }
    }
}
