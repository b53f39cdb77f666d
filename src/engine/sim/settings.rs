//! The sections of a pipeline that the engine reads.

use serde::{Deserialize, Serialize};

use super::charging_settings::ChargingSettings;
use super::fleet_settings::{FleetSettings, Traits};
use crate::demand::{Request, ServiceSettings};
use crate::error::{Error, Result, ensure_within};
use crate::network::Network;
use crate::radio::RadioSettings;
use crate::state::MoneySettings;
use crate::units::Time;

const MOST_TICKS: u32 = 2_000_000;

/// It can be read from a whole pipeline's settings, whose other sections it passes over.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ModelSettings {
    pub time: TimeSettings,
    pub service: ServiceSettings,
    pub fleet: FleetSettings,
    pub charging: ChargingSettings,
    pub money: MoneySettings,
    pub radio: RadioSettings,
    pub measures: MeasureSettings,
}

impl ModelSettings {
    pub fn validate(&self) -> Result<()> {
        self.time.validate()?;
        self.service.validate()?;
        self.fleet.validate()?;
        self.charging.validate()?;
        self.money.validate()?;
        self.radio.validate()?;
        ensure_within("measures.warm_up_s", self.measures.warm_up_s, 0.0..=1e7)
    }

    /// The repositioner that has vehicles charge, if there is anything for it to do.
    pub fn charging_rule(&self) -> Option<&str> {
        (self.fleet.has_batteries() && self.charging.stations.is_some())
            .then_some(&self.charging.rule)
    }

    /// Whether anything costs money but the distance.
    pub fn has_overheads(&self) -> bool {
        let is_paid = |kind: Traits| kind.cost_per_hour + kind.cost_per_day > 0.0;
        self.fleet.all_traits().any(is_paid)
            || self.money.price_per_kwh + self.charging.cost_per_plug_day > 0.0
    }

    pub fn boarding(&self) -> Time {
        Time::from_seconds(self.service.boarding_s)
    }

    pub fn answer_within(&self) -> Option<Time> {
        self.service.answer_within_s.map(Time::from_seconds)
    }

    /// The radio's delay in whole ticks.
    pub(crate) fn delay_ticks(&self) -> u32 {
        Time::from_seconds(self.radio.delay_s).in_ticks(self.time.tick())
    }

    /// The length of a run: as set, or else until each request could have been delivered. That is its
    /// latest drop-off, or without one, a direct ride from the close of its window. A run that is to
    /// finish lasts at least that long, and longer for vehicles with these `seats` or those of a type.
    pub(super) fn ticks_for(
        &self,
        requests: &[Request],
        network: &Network,
        seats: u32,
    ) -> Result<u32> {
        // From or to a stop that is a walk away, the ride may be longer than the direct one.
        let farther = Time::from_seconds(2.0 * self.service.walk_m / self.service.walk_m_per_s);
        let slowdown = network.slowdown();
        let over = |request: &Request| {
            let boarded = request.window_close + self.service.boarding_with(request.wheelchairs);
            let latest = request.deadline.min(boarded + request.longest_ride);
            let due = if latest < Time::UNLIMITED {
                latest
            } else {
                (boarded + request.direct.time + farther).max(request.earliest_dropoff)
            };
            if !network.varies() {
                return due;
            }
            // Traffic that slows down may make a passenger late.
            let lateness = (slowdown - 1.0) * (due - request.released).seconds();
            due + Time::from_seconds(lateness) + self.time.tick()
        };
        let needed =
            || requests.iter().map(over).max().map_or(1, |end| end.in_ticks(self.time.tick()));
        let ticks = match (self.time.ticks, self.measures.served) {
            (set, Served::Finished) => set
                .unwrap_or(1)
                .max(needed() + self.longest_detour(requests, seats).in_ticks(self.time.tick())),
            (set, _) => set.unwrap_or_else(needed),
        };
        if self.measures.warm_up() >= self.time.tick().times(ticks) {
            let wanted =
                format!("less than the run's {} s", self.time.tick().times(ticks).seconds());
            return Err(Error::setting("measures.warm_up_s", self.measures.warm_up_s, &wanted));
        }
        if ticks > MOST_TICKS {
            return Err(Error::new(
                format!("the requests span {ticks} ticks, and the limit is {MOST_TICKS}"),
                "raise `time.tick_s`, or shorten `demand.duration_s`",
            ));
        }
        Ok(ticks)
    }

    /// Time for a full vehicle to set down passengers whose shared rides have no limit: for each
    /// seat, twice the longest direct ride and a stop.
    fn longest_detour(&self, requests: &[Request], seats: u32) -> Time {
        let unlimited = requests.iter().filter(|request| {
            self.fleet.pooling && request.deadline.min(request.longest_ride) == Time::UNLIMITED
        });
        let longest = unlimited.map(|request| request.direct.time.times(2) + self.boarding()).max();
        let of_types = self.fleet.types.iter().filter_map(|kind| kind.seats);
        longest.unwrap_or_default().times(of_types.fold(seats, u32::max))
    }
}

/// `[measures]`
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MeasureSettings {
    pub served: Served,
    /// The start of a run that the measures leave out.
    pub warm_up_s: f64,
}

/// Which requests count as served.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Served {
    /// By the end of the run.
    #[default]
    Delivered,
    PickedUp,
    /// Delivered, in a run that goes on until all could be.
    Finished,
}

impl MeasureSettings {
    pub fn warm_up(&self) -> Time {
        Time::from_seconds(self.warm_up_s)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TimeSettings {
    pub tick_s: f64,
    /// Unset, a run lasts until each request could have been delivered.
    pub ticks: Option<u32>,
}

impl Default for TimeSettings {
    fn default() -> Self {
        Self { tick_s: 5.0, ticks: None }
    }
}

impl TimeSettings {
    pub fn tick(&self) -> Time {
        Time::from_seconds(self.tick_s)
    }

    /// Fails if a run of so many ticks is over before the request is announced.
    pub fn ensure_released(&self, request: &Request, ticks: u32) -> Result<()> {
        let (released, last) = (request.released, self.tick().times(ticks - 1));
        if released <= last {
            return Ok(());
        }
        let (released, last) = (released.seconds(), last.seconds());
        Err(Error::new(
            format!("a request is made at {released} s, and the last tick starts at {last} s"),
            "make it sooner, or raise `time.ticks`",
        ))
    }

    fn validate(&self) -> Result<()> {
        ensure_within("time.tick_s", self.tick_s, 0.01..=3600.0)?;
        self.ticks.map_or(Ok(()), |ticks| ensure_within("time.ticks", ticks, 1..=MOST_TICKS))
    }
}
