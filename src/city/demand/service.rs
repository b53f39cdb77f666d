//! The promises made to passengers: how long they wait, and how far they are taken out of their way.

use serde::{Deserialize, Serialize};

use super::needs::Needs;
use super::{Clock, Request, Sites};
use crate::error::{Error, Result, ensure_within};
use crate::network::Network;
use crate::units::{Distance, NodeId, RequestId, Time};

const DAY_S: f64 = 86_400.0;
/// Beyond the end of any run.
const LATEST: Time = Time(10_000_000_000_000);

/// `[service]`
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ServiceSettings {
    /// The pickup window of Poisson and file requests.
    pub max_wait_s: f64,
    pub boarding_s: f64,
    /// 0.5 allows 1.5 times the direct time. Unset allows any detour.
    pub max_detour: Option<f64>,
    pub detour_slack_s: f64,
    pub detour_from: DetourFrom,
    /// All who board or leave at one place take one boarding time.
    pub shared_stops: bool,
    /// Money for each passenger-hour, which plans weigh beside driving.
    pub wait_cost_per_hour: f64,
    pub ride_cost_per_hour: f64,
    /// A passenger is told yes or no within this time of asking, and a yes is kept.
    pub answer_within_s: Option<f64>,
    /// What each wheelchair adds to a stop.
    pub wheelchair_boarding_s: f64,
    /// How far a passenger may walk at each end.
    pub walk_m: f64,
    pub walk_m_per_s: f64,
    pub walk_cost_per_hour: f64,
    /// The only places at which vehicles stop. Unset, they stop at any source.
    pub stops: Option<Sites>,
}

/// When the time allowed for a ride starts to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DetourFrom {
    Pickup,
    WindowClose,
}

/// A request before it has an id, a route and limits. Trips order by release, then by content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Trip {
    pub released: Time,
    pub origin: NodeId,
    pub destination: NodeId,
    pub seats: u32,
    /// Its own pickup window, or `None` to wait from its release for as long as the service says.
    pub window: Option<(Time, Time)>,
    /// The line of the file that it comes from.
    pub line: Option<u32>,
}

impl Default for ServiceSettings {
    fn default() -> Self {
        Self {
            max_wait_s: 300.0,
            boarding_s: 0.0,
            max_detour: None,
            detour_slack_s: 0.0,
            detour_from: DetourFrom::Pickup,
            shared_stops: false,
            wait_cost_per_hour: 0.0,
            ride_cost_per_hour: 0.0,
            answer_within_s: None,
            wheelchair_boarding_s: 120.0,
            walk_m: 0.0,
            walk_m_per_s: 1.3,
            walk_cost_per_hour: 5.0,
            stops: None,
        }
    }
}

impl ServiceSettings {
    pub fn validate(&self) -> Result<()> {
        ensure_within("service.max_wait_s", self.max_wait_s, 0.0..=DAY_S)?;
        ensure_within("service.boarding_s", self.boarding_s, 0.0..=3600.0)?;
        ensure_within("service.max_detour", self.max_detour.unwrap_or_default(), 0.0..=100.0)?;
        ensure_within("service.wait_cost_per_hour", self.wait_cost_per_hour, 0.0..=10_000.0)?;
        ensure_within("service.ride_cost_per_hour", self.ride_cost_per_hour, 0.0..=10_000.0)?;
        ensure_within(
            "service.answer_within_s",
            self.answer_within_s.unwrap_or_default(),
            0.0..=DAY_S,
        )?;
        ensure_within("service.wheelchair_boarding_s", self.wheelchair_boarding_s, 0.0..=3600.0)?;
        ensure_within("service.walk_m", self.walk_m, 0.0..=5000.0)?;
        ensure_within("service.walk_m_per_s", self.walk_m_per_s, 0.1..=10.0)?;
        ensure_within("service.walk_cost_per_hour", self.walk_cost_per_hour, 0.0..=10_000.0)?;
        ensure_within("service.detour_slack_s", self.detour_slack_s, 0.0..=DAY_S)
    }

    /// Whether a passenger's stops need not be the ends of the trip.
    pub fn has_walking(&self) -> bool {
        self.walk_m > 0.0 || self.stops.is_some()
    }

    /// `stops` are where those of the settings are.
    pub fn with_walks_on(&self, network: Network, stops: &[NodeId]) -> Network {
        let stops = self.stops.as_ref().map(|_| stops);
        match self.has_walking() {
            true => {
                network.with_walks(Distance::from_metres(self.walk_m), self.walk_m_per_s, stops)
            }
            false => network,
        }
    }

    /// How long each of a party's stops takes.
    pub fn boarding_with(&self, wheelchairs: u32) -> Time {
        Time::from_seconds(self.boarding_s)
            + Time::from_seconds(self.wheelchair_boarding_s).times(wheelchairs)
    }

    /// Checks a request that a program made, routes it, and gives it the limit on rides if there is one.
    pub fn admit(&self, given: Request, network: &Network, clock: &Clock) -> Result<Request> {
        let Request { origin, destination, seats, released, deadline, longest_ride, .. } = given;
        let refuse = |fault: &str, remedy: &str| {
            let cause = format!("the request from {} to {} {fault}", origin.0, destination.0);
            Err(Error::new(cause, remedy))
        };
        let (sources, window) = (network.source_count(), (given.window_open, given.window_close));
        if origin == destination || origin.max(destination).index() >= sources {
            let remedy = format!("give two different sources, from 0 to {}", sources - 1);
            return refuse("is no trip between two sources", &remedy);
        }
        if !(1..=1000).contains(&seats) {
            return refuse(&format!("is for {seats} seats"), "ask for 1 to 1000");
        }
        if given.wheelchairs > seats.min(200) {
            return refuse(
                "has more wheelchairs than passengers",
                "count those in a wheelchair among its seats",
            );
        }
        let times = [Time::ZERO, released, window.0, window.1, LATEST];
        if !times.is_sorted()
            || deadline.min(longest_ride) < Time::ZERO
            || !(Time::ZERO..=deadline.min(LATEST)).contains(&given.earliest_dropoff)
        {
            let remedy =
                "count from the run's start: it is made, its window opens, and that closes";
            return refuse("has times that are out of order or out of range", remedy);
        }
        let trip = Trip { released, origin, destination, seats, window: Some(window), line: None };
        let needs = Needs { wheelchairs: given.wheelchairs, ..Needs::default() };
        let request = self.request(given.id, trip, needs, network, clock);
        let request = Request { earliest_dropoff: given.earliest_dropoff, ..request };
        let limits =
            [deadline, longest_ride].map(|it| if it > LATEST { Time::UNLIMITED } else { it });
        match (self.max_detour, limits) {
            (None, [deadline, longest_ride]) => Ok(Request { deadline, longest_ride, ..request }),
            (_, own) if own == [Time::UNLIMITED; 2] => Ok(request),
            (_, own) if own == [request.deadline, request.longest_ride] => Ok(request),
            _ => refuse(
                "has a limit of its own, and `service.max_detour` sets another",
                "leave out its deadline and its longest ride, or unset `service.max_detour`",
            ),
        }
    }

    pub(super) fn window(&self, trip: Trip) -> (Time, Time) {
        trip.window.unwrap_or((trip.released, trip.released + Time::from_seconds(self.max_wait_s)))
    }

    pub(super) fn request(
        &self,
        id: RequestId,
        trip: Trip,
        needs: Needs,
        network: &Network,
        clock: &Clock,
    ) -> Request {
        let Trip { released, origin, destination, seats, .. } = trip;
        let direct_at = |time| network.at(clock.at(time)).leg(origin, destination);
        let allowed = |direct: Time| {
            let detour = |share| Time::from_seconds(share * direct.seconds() + self.detour_slack_s);
            self.max_detour.map_or(Time::UNLIMITED, |share| direct + detour(share))
        };
        let (stated, boarding) = (self.window(trip), self.boarding_with(needs.wheelchairs));
        let own_ride = needs.longest_ride.unwrap_or(Time::UNLIMITED);
        let longest = |direct| match self.detour_from {
            DetourFrom::Pickup => own_ride.min(allowed(direct)),
            DetourFrom::WindowClose => own_ride,
        };
        let (window_open, window_close) = match needs.earliest_dropoff.or(needs.latest_dropoff) {
            Some(_) => {
                let direct = direct_at(stated.0).time;
                needs.narrowed(stated, boarding + direct, boarding + longest(direct))
            }
            None => stated,
        };
        let (direct, moment) =
            (direct_at(window_open), |after: Option<Time>| Some(stated.0 + after?));
        let by_service = (self.max_detour.is_some() && self.detour_from == DetourFrom::WindowClose)
            .then(|| window_close + boarding + allowed(direct.time));
        let deadlines = by_service.into_iter().chain(moment(needs.latest_dropoff));
        let cancels = moment(needs.cancels).filter(|&time| time <= window_close);
        Request {
            id,
            origin,
            destination,
            seats,
            wheelchairs: needs.wheelchairs,
            released,
            window_open,
            window_close,
            earliest_dropoff: moment(needs.earliest_dropoff).unwrap_or_default().max(Time::ZERO),
            deadline: deadlines.min().unwrap_or(Time::UNLIMITED),
            longest_ride: longest(direct.time),
            direct,
            cancels: cancels.map_or(Time::UNLIMITED, |time| time.max(released)),
            is_absent: needs.is_absent,
            walking: None,
        }
    }
}
