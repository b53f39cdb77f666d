//! Why a vehicle cannot follow a schedule.

use std::fmt;

use super::stops::{Action, Schedule, Stop};
use crate::demand::Request;
use crate::units::{Distance, RequestId, Time, VehicleId};

/// Why a schedule was [`Rejected`](crate::Rejected). Of several faults, it is the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// Whom the schedule was for.
    pub vehicle: VehicleId,
    /// A place in the refused schedule's [`stops`](Schedule::stops). `None` if a stop is missing.
    pub stop: Option<usize>,
    /// Whom that stop is for.
    pub request: RequestId,
    /// What it breaks.
    pub limit: Limit,
}

/// A rule that a stop breaks, and by how much.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The pickup comes this long after its window closes.
    Window(Time),
    /// The drop-off comes this long after its deadline.
    Deadline(Time),
    /// The drop-off comes this long after the vehicle's shift ends.
    Shift(Time),
    /// The ride is this much too long.
    Ride(Time),
    /// This many seats are lacking.
    Seats(u32),
    /// Two parties are on board, and rides are not shared.
    Pooling,
    /// The request does not wait any more, or an agent has not heard of it.
    Unavailable,
    /// It picks up a party that is on board.
    OnBoard,
    /// It drops off a party that is not on board by then.
    NoPickup,
    /// It never drops a party off.
    NoDropoff,
    /// It leaves out a passenger who was told yes.
    Promise,
    /// No legal route leads to the stop.
    Route,
    /// After its last stop, the vehicle lacks this much range to reach a charger and its depot.
    Battery(Distance),
    /// After its last stop, the vehicle is this late at its depot.
    Depot(Time),
    /// It adds a request while the vehicle is sent to charge, or on its way to its depot.
    Away,
    /// This many places for a wheelchair are lacking.
    Wheelchairs(u32),
    /// The party cannot walk to or from that stop, or has been told to go to another.
    Walk,
}

impl Schedule {
    /// The first stop that breaks a rule, in a schedule that could not be timed.
    #[cold]
    pub(super) fn first_breach(&self) -> (usize, Limit) {
        let breach = |(index, (stop, wheelchairs)): (_, (_, u32))| {
            let lack = wheelchairs.saturating_sub(self.rules.wheelchair_places);
            Some((index, self.broken_at(stop).or((lack > 0).then_some(Limit::Wheelchairs(lack)))?))
        };
        let stops = self.stops.iter().zip(self.wheelchair_loads());
        stops.enumerate().find_map(breach).expect("timing fails only at a breach")
    }

    /// For a party that the empty vehicle could not take.
    pub(super) fn lack_of_room(&self, request: &Request) -> Limit {
        match request.wheelchairs.saturating_sub(self.rules.wheelchair_places) {
            0 => Limit::Seats(request.seats - request.wheelchairs - self.rules.seats),
            lack => Limit::Wheelchairs(lack),
        }
    }

    fn broken_at(&self, stop: &Stop) -> Option<Limit> {
        let (rules, late) = (self.rules, stop.time - stop.latest);
        let pickup = self.pickup_of(stop.request).filter(|_| stop.action == Action::Dropoff);
        let ride = stop.time
            - pickup.map_or(stop.since, |pickup| rules.after(pickup, pickup.time).leaving);
        Some(match stop.action {
            _ if stop.load > rules.seats && !rules.pooling => Limit::Pooling,
            _ if stop.load > rules.seats => Limit::Seats(stop.load - rules.seats),
            Action::Pickup if late > Time::ZERO => Limit::Window(late),
            Action::Dropoff if pickup.is_some() && ride > stop.longest_ride => {
                Limit::Ride(ride - stop.longest_ride)
            }
            _ if late <= Time::ZERO => return None,
            // For a party on board, the limit on its ride has become a latest drop-off.
            _ if pickup.is_none() && ride - stop.longest_ride == late => Limit::Ride(late),
            _ if rules.shift.is_some_and(|(_, end)| end == stop.latest) => Limit::Shift(late),
            _ => Limit::Deadline(late),
        })
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "vehicle {} cannot follow this schedule: ", self.vehicle.0)?;
        if let Some(stop) = self.stop {
            write!(f, "at stop {stop}, ")?;
        }
        write!(f, "request {} ", self.request.0)?;
        match self.limit {
            Limit::Window(by) => write!(f, "is picked up {} s after its window", by.seconds()),
            Limit::Deadline(by) => write!(f, "arrives {} s after its deadline", by.seconds()),
            Limit::Shift(by) => write!(f, "arrives {} s after the shift's end", by.seconds()),
            Limit::Ride(by) => write!(f, "rides {} s longer than it may", by.seconds()),
            Limit::Seats(by) => write!(f, "finds too few seats, by {by}"),
            Limit::Pooling => write!(f, "joins another party, and `fleet.pooling` is false"),
            Limit::Unavailable => write!(f, "is not known to be waiting"),
            Limit::OnBoard => write!(f, "is picked up, but is on board already"),
            Limit::NoPickup => write!(f, "is dropped off, but is not on board by then"),
            Limit::NoDropoff => write!(f, "is on board, and is never dropped off"),
            Limit::Promise => write!(f, "is left out, after its passenger was told yes"),
            Limit::Route => write!(f, "cannot be reached by a legal route"),
            Limit::Battery(by) => write!(f, "leaves the battery {} m short", by.metres()),
            Limit::Depot(by) => write!(f, "makes it {} s late at its depot", by.seconds()),
            Limit::Wheelchairs(by) => write!(f, "finds too few places for a wheelchair, by {by}"),
            Limit::Walk => write!(f, "is served where its passenger cannot or will not walk"),
            Limit::Away => write!(f, "is added while it is sent to a charger or its depot"),
        }
    }
}
