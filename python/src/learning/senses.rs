//! What a learning vehicle observes, and what its actions mean. `docs/learning.md` lists both.
//!
//! It reads only a [`Vehicle`], so it knows nothing that the radio has not brought.

use odtsim::{Cost, Insertion, NodeId, Position, Request, Time, Vehicle};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use super::zones::Zones;

const OWN: usize = 8;
const PER_REQUEST: usize = 7;
const PER_ZONE: usize = 4;

pub(crate) struct Senses {
    pub(super) zones: Zones,
    /// How many it is offered.
    pub(super) requests: usize,
}

/// The observations and the masks of some vehicles, one after the other.
#[derive(Default)]
pub(crate) struct Seen {
    values: Vec<f32>,
    masks: Vec<u8>,
}

pub(super) enum Deed<'a> {
    CarryOn,
    Bid(&'a Request, Cost),
    Take(&'a Request),
    Go(NodeId),
}

impl Seen {
    pub(crate) fn arrays<'py>(
        &self,
        py: Python<'py>,
    ) -> (Bound<'py, PyByteArray>, Bound<'py, PyByteArray>) {
        let values: Vec<_> = self.values.iter().map(|value| value.to_ne_bytes()).collect();
        (PyByteArray::new(py, values.as_flattened()), PyByteArray::new(py, &self.masks))
    }
}

pub(super) fn minutes(time: Time) -> f32 {
    (time.seconds() / 60.0) as f32
}

pub(super) fn km(Position { x, y }: Position) -> [f32; 2] {
    [x, y].map(|metres| (metres / 1000.0) as f32)
}

impl Senses {
    /// Of an observation, and the number of actions.
    pub(super) fn sizes(&self) -> (usize, usize) {
        let (requests, zones) = (self.requests, self.zones.centres.len());
        (OWN + PER_REQUEST * requests + PER_ZONE * zones, 1 + 2 * requests + zones)
    }

    /// The open requests that fit, the cheapest first, and of those the oldest.
    fn offers<'a, M>(&self, me: &Vehicle<'a, M>) -> Vec<(&'a Request, Insertion)> {
        let fit = |request| Some((request, me.schedule().best_insertion(me.network(), request)?));
        let mut all: Vec<_> = me.open_requests().filter_map(fit).collect();
        all.sort_by_key(|(_, insertion)| insertion.cost);
        all.truncate(self.requests);
        all
    }

    pub(crate) fn observe<M>(&self, me: &Vehicle<M>, Seen { values, masks }: &mut Seen) {
        let (schedule, network, now, offers) =
            (me.schedule(), me.network(), me.now(), self.offers(me));
        let first = values.len();
        values.extend(km(me.position()));
        values.extend([
            minutes(now) / 60.0,
            schedule.stops().len() as f32,
            minutes(schedule.end() - now).max(0.0),
            f32::from(me.target().is_some_and(|target| target != schedule.start())),
            me.neighbours().count() as f32,
            me.open_requests().count() as f32,
        ]);
        for (request, insertion) in &offers {
            let (origin, fare) = (network.position(request.origin), me.fare(request).raw().max(1));
            let away = me.position().metres_to(origin);
            values.extend([
                1.0,
                (insertion.schedule.distance() - schedule.distance()).km() as f32,
                request.direct.distance.km() as f32,
                (1.0 - insertion.cost.raw() as f32 / fare as f32).max(-1.0),
                minutes(insertion.pickup - now),
                minutes(request.window_close - insertion.pickup),
                me.neighbours().filter(|(_, at)| at.metres_to(origin) < away).count() as f32,
            ]);
        }
        let first_zone = first + OWN + PER_REQUEST * self.requests;
        values.resize(first_zone, 0.0);
        for &centre in &self.zones.centres {
            let drive = minutes(network.leg(schedule.start(), centre).time);
            values.extend([drive, f32::from(bound_for(me) == Some(centre)), 0.0, 0.0]);
        }
        let mut count = |zone, column| values[first_zone + PER_ZONE * zone + column] += 1.0;
        me.open_requests().for_each(|request| count(self.zones.of(request.origin), 2));
        me.neighbours().for_each(|(_, at)| count(self.zones.at(network, at), 3));

        let is_offered = (0..self.requests).map(|place| u8::from(place < offers.len()));
        masks.extend([1].into_iter().chain(is_offered.clone()).chain(is_offered));
        masks.extend(self.zones.centres.iter().map(|&centre| u8::from(may_go(me, centre))));
    }

    /// An action that the mask rules out does nothing.
    pub(super) fn deed<'a, M>(&self, me: &Vehicle<'a, M>, action: usize) -> Deed<'a> {
        let offer = |place| self.offers(me).into_iter().nth(place);
        let deed = match action.checked_sub(1) {
            None => None,
            Some(place) if place < self.requests => {
                offer(place).map(|(request, way)| Deed::Bid(request, way.cost))
            }
            Some(place) if place < 2 * self.requests => {
                offer(place - self.requests).map(|(request, _)| Deed::Take(request))
            }
            Some(place) => {
                let centre = self.zones.centres.get(place - 2 * self.requests).copied();
                centre.filter(|&centre| may_go(me, centre)).map(Deed::Go)
            }
        };
        deed.unwrap_or(Deed::CarryOn)
    }
}

/// Where an idle vehicle stands or is going.
fn bound_for<M>(me: &Vehicle<M>) -> Option<NodeId> {
    me.schedule().stops().is_empty().then(|| me.target().unwrap_or(me.schedule().start()))
}

fn may_go<M>(me: &Vehicle<M>, centre: NodeId) -> bool {
    bound_for(me).is_some_and(|node| node != centre) && me.schedule().is_on_shift(me.now())
}
