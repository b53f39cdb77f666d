//! The interface of a central strategy, which sees everything at once and needs no radio.

use rand::RngExt;

use super::cheapest;
use super::finder::{Finder, Room};
use crate::demand::Request;
use crate::event::What;
use crate::network::{Network, Position};
use crate::random::Generator;
use crate::schedule::{Insertion, Refusal, Schedule};
use crate::state::{Context, Log, Plan, Rejected, only_in};
use crate::units::{Cost, NodeId, RequestId, Time, VehicleId};

/// A decision-maker for the whole fleet. Each run starts with the [`Default`] value, or with one
/// made from the strategy's settings.
pub trait Dispatcher: Default {
    /// Called once in each tick, before the vehicles move.
    fn dispatch(&mut self, fleet: &mut Fleet<'_>);
}

/// All vehicles and all requests released so far, as a [`Dispatcher`] sees them in one tick.
pub struct Fleet<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) plans: &'a mut [Plan],
    /// In order of id.
    pub(crate) waiting: &'a [RequestId],
    pub(crate) just_released: &'a [Request],
    /// By request.
    pub(crate) holders: &'a mut [Option<VehicleId>],
    pub(crate) random: &'a mut Generator,
    pub(crate) log: &'a mut Log,
    pub(crate) finder: Finder,
}

impl<'a> Fleet<'a> {
    /// The start of this tick.
    pub fn now(&self) -> Time {
        self.context.now
    }

    /// The time from one tick to the next.
    pub fn tick_length(&self) -> Time {
        self.context.tick_length
    }

    /// The map.
    pub fn network(&self) -> &'a Network {
        self.context.network
    }

    /// Each vehicle's schedule, in order of id.
    pub fn schedules(&self) -> impl ExactSizeIterator<Item = (VehicleId, &Schedule)> + Clone {
        self.plans.iter().map(|plan| (plan.vehicle, &plan.schedule))
    }

    /// The schedule of a vehicle of this fleet.
    #[inline]
    pub fn schedule(&self, vehicle: VehicleId) -> &Schedule {
        &self.plans[vehicle.index()].schedule
    }

    /// The vehicles that might be at a request's origin in time if they had no other stops, in order of id.
    /// Finding them so is much quicker than asking each.
    pub fn vehicles_in_reach(&self, request: &Request) -> Vec<VehicleId> {
        self.finder.in_reach(self.network(), self.plans, request)
    }

    /// The vehicles whose schedules might take a waiting request as they are, in order of id. No other has
    /// an insertion for it. In a busy fleet they are far fewer than those in reach.
    pub fn vehicles_with_room(&self, request: &Request) -> Vec<VehicleId> {
        self.room().all(self.network(), self.plans, request)
    }

    /// The vehicle that a waiting request costs least, with its [best insertion](Schedule::best_insertion).
    /// Ties go to the lowest id. It is much quicker than asking each vehicle with room.
    pub fn cheapest_insertion(&self, request: &Request) -> Option<(VehicleId, Insertion)> {
        cheapest::find(self.network(), self.plans, self.room(), request)
    }

    fn room(&self) -> &Room {
        let horizon =
            || self.waiting_requests().map(|it| it.window_close).fold(self.now(), Time::max);
        self.finder.room(self.network(), self.plans, horizon)
    }

    /// Where a vehicle of this fleet is at the start of this tick.
    pub fn position(&self, vehicle: VehicleId) -> Position {
        self.plans[vehicle.index()].position(self.context)
    }

    /// Where a vehicle of this fleet was sent, whether or not it has arrived.
    pub fn target(&self, vehicle: VehicleId) -> Option<NodeId> {
        self.plans[vehicle.index()].target
    }

    /// The requests released since the last tick, oldest first.
    pub fn new_requests(&self) -> &'a [Request] {
        self.just_released
    }

    /// The requests that still wait to be picked up, assigned or not, oldest first.
    pub fn waiting_requests(&self) -> impl Iterator<Item = &'a Request> + Clone + use<'a> {
        let requests = self.context.requests;
        self.waiting.iter().map(move |id| &requests[id.index()])
    }

    /// Whether a request is one of the [`waiting_requests`](Self::waiting_requests).
    pub fn is_waiting(&self, id: RequestId) -> bool {
        self.waiting.binary_search(&id).is_ok()
    }

    /// The vehicle that a request is assigned to.
    pub fn holder(&self, id: RequestId) -> Option<VehicleId> {
        self.holders.get(id.index()).copied().flatten()
    }

    /// Whether a waiting passenger has been told yes. The request may move between vehicles, but the
    /// run fails if a tick leaves it with none.
    pub fn is_promised(&self, request: &Request) -> bool {
        self.context.is_answered(request)
    }

    /// A number from 0 up to 1, from the dispatcher's own seeded stream.
    pub fn random(&mut self) -> f64 {
        self.random.random()
    }

    /// Records a value of the strategy's own. The results have each name's count, sum and range.
    pub fn measure(&mut self, name: &str, value: f64) {
        self.log.measure(name, value);
    }

    /// Sends an empty vehicle to a source, as [`Vehicle::move_to`](super::Vehicle::move_to) does.
    ///
    /// # Errors
    /// If it has stops to make, or the node is neither a source nor its schedule's start.
    pub fn move_to(&mut self, vehicle: VehicleId, node: NodeId) -> Result<(), Rejected> {
        self.plans.get_mut(vehicle.index()).ok_or(Rejected)?.move_to(self.context, node, self.log)
    }

    /// What serving a request earns, on the scale of a schedule's cost.
    pub fn fare(&self, request: &Request) -> Cost {
        self.context.fare(request)
    }

    /// Why the last schedule that was refused to a vehicle in this tick was.
    pub fn refusal(&self, vehicle: VehicleId) -> Option<Refusal> {
        self.log.last_refusal(vehicle)
    }

    /// Gives a vehicle a new schedule. A request in it that another vehicle had is taken from that
    /// one.
    ///
    /// # Errors
    /// If the engine refuses the schedule, nothing changes.
    pub fn assign(&mut self, vehicle: VehicleId, schedule: &Schedule) -> Result<(), Rejected> {
        let plan = self.plans.get_mut(vehicle.index()).ok_or(Rejected)?;
        let may_add = |id| self.waiting.binary_search(&id).is_ok();
        let old = plan.adopt(self.context, schedule, may_add, What::Release, self.log)?;
        self.finder.note_change(vehicle);
        for id in only_in(&old, schedule) {
            self.holders[id.index()] = None;
        }
        for id in only_in(schedule, &old) {
            if let Some(other) = self.holders[id.index()].replace(vehicle) {
                self.finder.note_change(other);
                let other = &mut self.plans[other.index()];
                other.drop_request(self.context.network, id);
                other.record(self.context.now, What::HandOver(id, vehicle), self.log);
            }
        }
        Ok(())
    }
}
