//! What the engine records. Every result table is derived from these events.
//!
//! The tables, the checker and the replay each match on every kind, with no wildcard. A new event
//! therefore does not compile until all three have said what they do with it.

use serde::{Deserialize, Serialize};

use crate::store::row::labels;
use crate::units::{Cost, EdgeId, NodeId, RequestId, Time, VehicleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Event {
    pub time: Time,
    pub vehicle: VehicleId,
    pub what: What,
}

/// Declares each event once: [`What`] has its details, and [`EventKind`] its label in the tables.
macro_rules! events {
    ($($(#[$doc:meta])* $name:ident $(($($detail:ty),+))? = $label:literal,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum What {
            $($(#[$doc])* $name $(($($detail),+))?,)+
        }

        labels! {
            pub enum EventKind {
                $($name = $label,)+
            }
        }

        impl What {
            #[inline]
            pub fn kind(self) -> EventKind {
                match self {
                    $(Self::$name { .. } => EventKind::$name,)+
                }
            }
        }
    };
}

events! {
    /// The vehicle is placed at a source.
    Start(NodeId) = "start",
    /// It turns onto the edge, and will reach its end at this time, which may be after the run's end.
    Drive(EdgeId, Time) = "drive",
    /// It first hears of a request that it believes to be still waiting.
    Heard(RequestId) = "heard",
    Bid(RequestId, Cost) = "bid",
    /// It bids for a request, or a bundle with it, that the other vehicle holds.
    PullBid(RequestId, VehicleId, Cost) = "pull_bid",
    /// The request enters its schedule.
    Assign(RequestId) = "assign",
    /// The request that has just entered its schedule came from the other vehicle.
    Pull(RequestId, VehicleId) = "pull",
    /// The request leaves its schedule for the other vehicle's, as agreed.
    HandOver(RequestId, VehicleId) = "hand_over",
    /// It gives the request up.
    Release(RequestId) = "release",
    /// It drops a request on hearing that the other vehicle has a stronger claim or, with no other
    /// vehicle, that the request is gone.
    Yield(RequestId, Option<VehicleId>) = "yield",
    /// It comes for a passenger, finds no one, and drops the request.
    NoShow(RequestId, NodeId) = "no_show",
    /// It broadcasts `clear_demand`.
    Clear(RequestId) = "clear",
    /// After a change, its whole schedule is listed in order, with the time at which each stop is due.
    PlanPickup(RequestId, Time) = "plan_pickup",
    PlanDropoff(RequestId, Time) = "plan_dropoff",
    Pickup(RequestId, NodeId) = "pickup",
    Dropoff(RequestId, NodeId) = "dropoff",
    RadioFailure = "radio_failure",
    /// It pulls over where a stop was cancelled, since its other promises rest on that way.
    Halt(NodeId) = "halt",
    /// It is sent to a source, with no stops to make.
    Reposition(NodeId) = "reposition",
    /// The passenger is told that this vehicle will come.
    Promise(RequestId) = "promise",
    /// On a limited channel: the bytes that it sent in this tick, and those that were on the air there.
    Airtime(u64, u64) = "airtime",
    /// It is sent to the charger at this source, and takes no more requests.
    ToCharger(NodeId) = "to_charger",
    /// It has come there, and waits for its turn.
    Queue(NodeId) = "queue",
    PlugIn(NodeId) = "plug_in",
    Unplug(NodeId) = "unplug",
    /// It gives that charger up, on its way or in the queue.
    SkipCharger(NodeId) = "skip_charger",
    /// It sets off for its depot, to end its shift there.
    ToDepot(NodeId) = "to_depot",
    AtDepot(NodeId) = "at_depot",
    /// It tells a passenger who may walk where to wait.
    Meet(RequestId, NodeId) = "meet",
}
