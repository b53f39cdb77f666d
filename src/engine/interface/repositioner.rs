//! The interface of repositioning: where vehicles go with nothing to serve.

use rand::RngExt;

use super::vehicle::neighbours;
use crate::demand::Request;
use crate::network::{Network, Position};
use crate::radio::Topology;
use crate::random::Generator;
use crate::schedule::Schedule;
use crate::state::{Context, Duty, Habit, Log, Note, Plan, Rejected};
use crate::units::{Cost, NodeId, RequestId, Time, VehicleId};

/// Decides where empty vehicles go, beside any strategy. `fleet.idle` names it.
///
/// Beside a dispatcher there is one, which sees the whole fleet and every request. Beside agents
/// each vehicle has its own, which sees only that vehicle and what it has heard. A vehicle that is
/// sent nowhere follows its [`Habit`], which at first is to park.
///
/// `charging.rule` names a second one, which acts first, and has vehicles [`charge`](Situation::charge).
pub trait Repositioner {
    /// Called once in each tick, after the requests are assigned and before the vehicles move.
    fn reposition(&mut self, situation: &mut Situation<'_>);
}

/// What a [`Repositioner`] knows in one tick.
pub struct Situation<'a> {
    pub(crate) context: &'a Context<'a>,
    /// Of the whole fleet, or of one vehicle.
    pub(crate) plans: &'a mut [Plan],
    pub(crate) new: &'a [RequestId],
    pub(crate) open: &'a [RequestId],
    /// By charger.
    pub(crate) plugs: &'a [Vec<Time>],
    /// `None` beside a dispatcher.
    pub(crate) radio: Option<Radio<'a>>,
    pub(crate) random: &'a mut Generator,
    pub(crate) log: &'a mut Log,
}

/// One vehicle's, in one tick.
pub(crate) struct Radio<'a> {
    pub duty: Duty,
    pub topology: &'a Topology,
    pub heard: &'a [Note],
    pub sent: &'a mut Vec<Note>,
}

impl<'a> Situation<'a> {
    /// The start of this tick.
    pub fn now(&self) -> Time {
        self.context.now
    }

    /// The map.
    pub fn network(&self) -> &'a Network {
        self.context.network
    }

    /// Whether it works beside a dispatcher, and so sees everything.
    pub fn is_central(&self) -> bool {
        self.radio.is_none()
    }

    /// The vehicles that it decides for, busy or not, in order of id.
    pub fn schedules(&self) -> impl ExactSizeIterator<Item = (VehicleId, &Schedule)> + Clone {
        self.plans.iter().map(|plan| (plan.vehicle, &plan.schedule))
    }

    /// That of one of those vehicles.
    pub fn schedule(&self, vehicle: VehicleId) -> Option<&Schedule> {
        Some(&self.plans[self.place_of(vehicle)?].schedule)
    }

    /// Where one of those vehicles was sent, whether or not it has arrived.
    pub fn target(&self, vehicle: VehicleId) -> Option<NodeId> {
        self.plans[self.place_of(vehicle)?].target
    }

    /// Beside agents, the vehicles in its own vehicle's radio range, and where each is.
    pub fn neighbours(&self) -> impl Iterator<Item = (VehicleId, Position)> + Clone + use<'a> {
        let me = self.plans[0].vehicle;
        let topology = self.radio.as_ref().map(|radio| radio.topology);
        topology.into_iter().flat_map(move |topology| neighbours(topology, me))
    }

    /// Beside agents, sends bytes to the repositioners of its neighbours in the next tick. They take
    /// room on the channel and can be lost, as any message can.
    pub fn send(&mut self, note: &[u8]) {
        if let Some(Radio { duty, sent, .. }) = &mut self.radio {
            sent.push(Note { from: self.plans[0].vehicle, duty: *duty, bytes: note.into() });
        }
    }

    /// What has come in this tick from other vehicles' [`send`](Self::send), each with its sender.
    pub fn inbox(&self) -> impl Iterator<Item = (VehicleId, &[u8])> + Clone {
        let (heard, duty) =
            self.radio.as_ref().map_or((&[][..], Duty::Idle), |it| (it.heard, it.duty));
        heard.iter().filter(move |note| note.duty == duty).map(|note| (note.from, &*note.bytes))
    }

    /// The requests that it first heard of in this tick.
    pub fn new_requests(&self) -> impl Iterator<Item = &'a Request> + Clone + use<'a> {
        let context = self.context;
        self.new.iter().map(|&id| context.request(id))
    }

    /// The waiting requests that it knows of no vehicle for, oldest first.
    pub fn open_requests(&self) -> impl Iterator<Item = &'a Request> + Clone + use<'a> {
        let context = self.context;
        self.open.iter().map(|&id| context.request(id))
    }

    /// When and where the trips of `fleet.history` began, in order of time.
    pub fn history(&self) -> &'a [(Time, NodeId)] {
        self.context.history
    }

    /// What serving a request earns, on the scale of a schedule's cost.
    pub fn fare(&self, request: &Request) -> Cost {
        self.context.fare(request)
    }

    /// A number from 0 up to 1, from this repositioner's own seeded stream.
    pub fn random(&mut self) -> f64 {
        self.random.random()
    }

    /// Records a value of its own. The results have each name's count, sum and range.
    pub fn measure(&mut self, name: &str, value: f64) {
        self.log.measure(name, value);
    }

    /// Sends an empty vehicle to a source, as [`Vehicle::move_to`](super::Vehicle::move_to) does.
    ///
    /// # Errors
    /// If the vehicle is not one that it decides for or has stops to make, or the node is neither a
    /// source nor its schedule's start.
    pub fn move_to(&mut self, vehicle: VehicleId, node: NodeId) -> Result<(), Rejected> {
        self.plans[self.place_of(vehicle).ok_or(Rejected)?].move_to(self.context, node, self.log)
    }

    /// Says what a vehicle is to do from now on whenever it is empty. It may be busy now.
    ///
    /// # Errors
    /// If the vehicle is not one that it decides for, or the habit lists no source or another node.
    pub fn set_habit(&mut self, vehicle: VehicleId, habit: Habit) -> Result<(), Rejected> {
        let is_source = |node: &NodeId| node.index() < self.network().source_count();
        if let Habit::WaitAtOneOf(nodes) = &habit
            && (nodes.is_empty() || !nodes.iter().all(is_source))
        {
            return Err(Rejected);
        }
        self.plans[self.place_of(vehicle).ok_or(Rejected)?].habit = habit;
        Ok(())
    }

    pub(super) fn place_of(&self, vehicle: VehicleId) -> Option<usize> {
        let place = vehicle.index().checked_sub(self.plans[0].vehicle.index())?;
        (place < self.plans.len()).then_some(place)
    }
}
