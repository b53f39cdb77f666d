//! The `[fleet]` section of a pipeline.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::demand::Sites;
use crate::error::{Error, Result, ensure_within};
use crate::radio::RadioSettings;
use crate::state::{BatterySpec, MoneySettings};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FleetSettings {
    pub seats: u32,
    pub wheelchair_places: u32,
    pub cost_per_unit: f64,
    /// For the time on shift, less breaks.
    pub cost_per_hour: f64,
    pub cost_per_day: f64,
    pub battery_kwh: Option<f64>,
    pub kwh_per_km: Option<f64>,
    /// The share of the battery that no plan may use, and that with which a run starts.
    pub reserve: f64,
    pub start_charge: f64,
    pub pooling: bool,
    /// The name of the repositioner.
    pub idle: String,
    /// With none, all vehicles are alike.
    pub types: Vec<VehicleType>,
    pub start: Start,
    /// A table of vehicles. A fleet is its first ones.
    pub file: Option<PathBuf>,
    /// Whether the shifts of that file come again each day.
    pub repeat_shifts: bool,
    /// The trips of other days, for a repositioner to forecast from.
    pub history: Option<PathBuf>,
    pub depots: Option<Sites>,
    /// Whether a vehicle ends each shift where it started. Unset, it does if there are depots, or a longest route.
    pub return_to_depot: Option<bool>,
    /// Each a start and an end, as times of day.
    pub shifts: Vec<[String; 2]>,
    /// The longest that a vehicle works without a break, and the length of one.
    pub break_after_s: Option<f64>,
    pub break_s: f64,
    /// From when it first leaves its depot in a shift until it is back.
    pub longest_route_s: Option<f64>,
}

/// Where vehicles start, unless a file says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Start {
    /// At any source, with equal odds.
    Random,
    /// At the origin of any request of the run, with equal odds.
    Demand,
}

/// A part of a mixed fleet. What it leaves unset is as in `[fleet]` and `[radio]`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VehicleType {
    pub name: String,
    /// A weight: the shares need not add up to 1.
    pub share: f64,
    pub seats: Option<u32>,
    pub wheelchair_places: Option<u32>,
    pub cost_per_unit: Option<f64>,
    pub range_m: Option<f64>,
    pub cost_per_hour: Option<f64>,
    pub cost_per_day: Option<f64>,
    pub battery_kwh: Option<f64>,
    pub kwh_per_km: Option<f64>,
    pub reserve: Option<f64>,
}

/// What a vehicle has by its type, or else as one of the fleet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Traits {
    pub seats: u32,
    pub wheelchair_places: u32,
    pub cost_per_unit: f64,
    pub cost_per_hour: f64,
    pub cost_per_day: f64,
    pub kwh_per_km: Option<f64>,
    pub battery: Option<BatterySpec>,
}

impl Default for FleetSettings {
    fn default() -> Self {
        Self {
            seats: 4,
            wheelchair_places: 0,
            cost_per_unit: 1.0,
            cost_per_hour: 0.0,
            cost_per_day: 0.0,
            battery_kwh: None,
            kwh_per_km: None,
            reserve: 0.1,
            start_charge: 1.0,
            pooling: false,
            idle: "maraud".to_owned(),
            types: Vec::new(),
            start: Start::Random,
            file: None,
            repeat_shifts: false,
            history: None,
            depots: None,
            return_to_depot: None,
            shifts: Vec::new(),
            break_after_s: None,
            break_s: 1800.0,
            longest_route_s: None,
        }
    }
}

impl FleetSettings {
    /// The largest fleet.
    pub const MOST_VEHICLES: u32 = 1_000_000;
    pub const MOST_SEATS: u32 = 200;

    pub(super) fn traits(&self, kind: Option<&VehicleType>) -> Traits {
        let own = |of: fn(&VehicleType) -> Option<f64>| kind.and_then(of);
        let kwh_per_km = own(|it| it.kwh_per_km).or(self.kwh_per_km);
        let battery = own(|it| it.battery_kwh).or(self.battery_kwh).map(|kwh| BatterySpec {
            kwh,
            kwh_per_km: kwh_per_km.unwrap_or_default(),
            reserve: own(|it| it.reserve).unwrap_or(self.reserve),
            start: self.start_charge,
        });
        Traits {
            seats: kind.and_then(|kind| kind.seats).unwrap_or(self.seats),
            wheelchair_places: kind
                .and_then(|kind| kind.wheelchair_places)
                .unwrap_or(self.wheelchair_places),
            cost_per_unit: own(|it| it.cost_per_unit).unwrap_or(self.cost_per_unit),
            cost_per_hour: own(|it| it.cost_per_hour).unwrap_or(self.cost_per_hour),
            cost_per_day: own(|it| it.cost_per_day).unwrap_or(self.cost_per_day),
            kwh_per_km,
            battery,
        }
    }

    /// Of each type, or else of the whole fleet.
    pub(super) fn all_traits(&self) -> impl Iterator<Item = Traits> {
        let kinds = self.types.iter().map(Some).chain(self.types.is_empty().then_some(None));
        kinds.map(|kind| self.traits(kind))
    }

    pub fn has_batteries(&self) -> bool {
        self.all_traits().any(|traits| traits.battery.is_some())
    }

    pub fn returns_to_depot(&self) -> bool {
        self.return_to_depot.unwrap_or(self.depots.is_some() || self.longest_route_s.is_some())
    }

    pub(super) fn validate(&self) -> Result<()> {
        let (has_file, has_start) = (self.file.is_some(), self.start != Start::Random);
        let clashes = [
            (
                has_file && has_start,
                "`fleet.file` and `fleet.start` both say where the vehicles start",
            ),
            (
                has_file && self.depots.is_some(),
                "`fleet.file` and `fleet.depots` both say where the vehicles start",
            ),
            (
                has_start && self.depots.is_some(),
                "`fleet.start` and `fleet.depots` both say where the vehicles start",
            ),
            (
                has_file && !self.shifts.is_empty(),
                "`fleet.file` and `fleet.shifts` both say when the vehicles work",
            ),
            (
                self.longest_route_s.and(self.break_after_s).is_some(),
                "`fleet.longest_route_s` does not combine with `fleet.break_after_s`",
            ),
            (
                self.longest_route_s.is_some() && !self.returns_to_depot(),
                "`fleet.longest_route_s` is for a route back to a depot, and `fleet.return_to_depot` is false",
            ),
        ];
        if let Some((_, cause)) = clashes.into_iter().find(|clash| clash.0) {
            return Err(Error::new(cause, "keep one of the two"));
        }
        ensure_within("fleet.reserve", self.reserve, 0.0..=0.9)?;
        ensure_within("fleet.longest_route_s", self.longest_route_s.unwrap_or(1.0), 1.0..=1e7)?;
        ensure_within("fleet.start_charge", self.start_charge, 0.0..=1.0)?;
        ensure_within("fleet.break_after_s", self.break_after_s.unwrap_or(60.0), 60.0..=86_400.0)?;
        let longest_break = self.break_after_s.map_or(86_400.0, |work| work - 1.0);
        ensure_within("fleet.break_s", self.break_s, 1.0..=longest_break)?;
        self.traits(None).validate("fleet", self.types.is_empty())?;
        self.types.iter().try_for_each(|kind| {
            let range_m = kind.range_m.unwrap_or(0.0);
            (self.traits(Some(kind)).validate("fleet.types", true))
                .and(ensure_within("fleet.types.share", kind.share, 1e-6..=1e6))
                .and(ensure_within(
                    "fleet.types.range_m",
                    range_m,
                    0.0..=RadioSettings::LONGEST_RANGE_M,
                ))
                .map_err(|error| error.within(format!("vehicle type {:?}", kind.name)))
        })
    }
}

impl Traits {
    /// `are_whole` if some vehicle has them as they are.
    fn validate(self, section: &str, are_whole: bool) -> Result<()> {
        let key = |name| format!("{section}.{name}");
        ensure_within(&key("seats"), self.seats, 1..=FleetSettings::MOST_SEATS)?;
        ensure_within(
            &key("cost_per_unit"),
            self.cost_per_unit,
            0.0..=MoneySettings::HIGHEST_PRICE,
        )?;
        ensure_within(
            &key("wheelchair_places"),
            self.wheelchair_places,
            0..=FleetSettings::MOST_SEATS,
        )?;
        ensure_within(&key("cost_per_hour"), self.cost_per_hour, 0.0..=1e9)?;
        ensure_within(&key("cost_per_day"), self.cost_per_day, 0.0..=1e9)?;
        ensure_within(&key("kwh_per_km"), self.kwh_per_km.unwrap_or(1.0), 0.001..=10.0)?;
        let Some(battery) = self.battery else { return Ok(()) };
        ensure_within(&key("battery_kwh"), battery.kwh, 0.01..=5000.0)?;
        ensure_within(&key("reserve"), battery.reserve, 0.0..=0.9)?;
        if are_whole && self.kwh_per_km.is_none() {
            let remedy =
                format!("set `{}`, to about 0.18 for a car or 0.3 for a van", key("kwh_per_km"));
            return Err(Error::new(
                "a vehicle has a battery, and nothing says how much it uses",
                remedy,
            ));
        }
        Ok(())
    }
}
