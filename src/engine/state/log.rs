//! What a run records as it goes: events, and the measures that a strategy takes of itself.

use serde::{Deserialize, Serialize};

use crate::event::Event;
use crate::schedule::Refusal;
use crate::units::VehicleId;

const LEAST_FOR_RADIX_SORT: usize = 400;

#[derive(Debug, Default)]
pub(crate) struct Log {
    /// Those of the present tick.
    pub events: Vec<Event>,
    pub refusals: Vec<Refusal>,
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
        self.add(name, 1, [value; 3]);
    }

    pub(crate) fn last_refusal(&self, of: VehicleId) -> Option<Refusal> {
        self.refusals.iter().rfind(|refusal| refusal.vehicle == of).copied()
    }

    /// Puts the later events in order of time. Those of one moment keep their order.
    pub(crate) fn sort_from(&mut self, first: usize) {
        match &mut self.events[first..] {
            few if few.len() < LEAST_FOR_RADIX_SORT => few.sort_by_key(|event| event.time),
            many => radsort::sort_by_key(many, |event| event.time.0),
        }
    }

    /// Adds what was recorded after all of this.
    pub(crate) fn append(&mut self, later: Self) {
        self.events.extend_from_slice(&later.events);
        self.refusals.extend(later.refusals);
        for Measure { name, count, sum, min, max } in later.measures {
            self.add(&name, count, [sum, min, max]);
        }
    }

    fn add(&mut self, name: &str, count: u64, [sum, min, max]: [f64; 3]) {
        match self.measures.binary_search_by(|measure| measure.name.as_str().cmp(name)) {
            Ok(index) => {
                let own = &mut self.measures[index];
                (own.count, own.sum, own.min, own.max) =
                    (own.count + count, own.sum + sum, own.min.min(min), own.max.max(max));
            }
            Err(index) => {
                self.measures
                    .insert(index, Measure { name: name.to_owned(), count, sum, min, max });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Event, LEAST_FOR_RADIX_SORT, Log, VehicleId};
    use crate::event::What;
    use crate::units::Time;

    #[test]
    fn sorting_leaves_earlier_events_and_the_order_within_a_moment() {
        for count in [20, 3 * LEAST_FOR_RADIX_SORT as u32] {
            let event = |number: u32| Event {
                time: Time(i64::from(number * 7919 % 13) * 70_001),
                vehicle: VehicleId(number),
                what: What::RadioFailure,
            };
            let mut expected: Vec<_> = (0..count).map(event).collect();
            let mut log = Log { events: expected.clone(), ..Log::default() };
            log.sort_from(5);
            expected[5..].sort_unstable_by_key(|event| (event.time, event.vehicle));
            assert_eq!(log.events, expected);
        }
    }
}
