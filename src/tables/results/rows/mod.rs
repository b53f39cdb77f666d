//! The result tables. All join on `run_id`.
//!
//! Tick `n` starts at `n × tick_s` seconds. A `_tick` column is its `_s` column rounded up to a whole
//! tick, so it is the first tick at whose start the thing has happened.

mod charging;
mod events;

use crate::store::row::{Row, labels, table};
pub use charging::{ChargeRow, StationRow};
pub use events::EventRow;

/// A table with a file of its own in the output folder.
pub trait Table: Row {
    const FILE: &'static str;
}

macro_rules! files {
    ($($row:ty => $file:literal,)+) => {
        $(impl Table for $row {
            const FILE: &'static str = $file;
        })+
    };
}

files! {
    RunRow => "runs.parquet",
    RequestRow => "requests.parquet",
    TickRow => "ticks.parquet",
    VehicleRow => "vehicles.parquet",
    ShiftRow => "shifts.parquet",
    StationRow => "stations.parquet",
    ChargeRow => "charges.parquet",
    MessageRow => "messages.parquet",
    HourRow => "hours.parquet",
    MeasureRow => "measures.parquet",
    EventRow => "events.parquet",
    RoadsideUnitRow => "roadside_units.parquet",
    StopRow => "stops.parquet",
    BoundRow => "bounds.parquet",
}

table! {
    /// The means and shares are over served requests, and null where there are none.
    pub struct RunRow {
        run_id: u64,
        scenario_id: u32,
        strategy: String,
        fleet_size: u32,
        seed: u64,
        /// Whether a dispatcher saw everything, with no radio.
        central: bool,
        ticks: u32,
        tick_s: f64,
        requests: u32,
        served: u32,
        /// 0 if there are no requests.
        qos: f64,
        income: f64,
        cost: f64,
        profit: f64,
        distance_km: f64,
        /// Driven with nobody on board.
        empty_km: f64,
        messages: u64,
        transmissions: u64,
        message_bytes: u64,
        /// Requests that changed hands by agreement. A swap is two.
        pulls: u32,
        /// `yield` and `no_show` events.
        wasted_trips: u32,
        wait_mean_s: Option<f64>,
        wait_median_s: Option<f64>,
        wait_p95_s: Option<f64>,
        /// Ride time over direct time, less 1.
        detour_mean: Option<f64>,
        pooled_share: Option<f64>,
        /// Passenger kilometres for each kilometre driven.
        occupancy: Option<f64>,
        empty_share: Option<f64>,
        /// The share of the fleet's time with a stop in its schedule.
        utilisation: f64,
        /// The served requests' direct distance less all distance driven.
        saved_km: f64,
        /// Served, but picked up or dropped off later than promised.
        #[serde(default)]
        late: u32 = 0,
        /// The time of day at which the run starts.
        #[serde(default)]
        clock_s: f64 = 0.0,
        /// FleetPy's `waiting time`.
        wait_from_request_mean_s: Option<f64> = None,
        /// FleetPy's `detour time`: ride time less direct time.
        detour_mean_s: Option<f64> = None,
        /// FleetPy's `saved distance`: `saved_km` over the direct distance.
        saved_share: Option<f64> = None,
        /// The mean of MATSim's `timeDetour`: waiting and riding, over direct time.
        travel_time_ratio_mean: Option<f64> = None,
        /// All rides' distance over their direct distance.
        distance_detour_ratio: Option<f64> = None,
        /// Of every transmission, with its frames, and of the beacons.
        air_bytes: Option<u64> = None,
        /// The share of a tick for which the channel is busy at a vehicle, over vehicles and ticks.
        channel_load_p95: Option<f64> = None,
        dropped_transmissions: Option<u64> = None,
        /// How often a collision kept a message from a station that did not have it yet.
        collisions: Option<u64> = None,
        /// Of each message, up from its sender and down to each cellular vehicle.
        cellular_bytes: Option<u64> = None,
        /// Those of `wasted_trips` that were given up in the tick in which they were taken.
        instant_yields: Option<u32> = None,
        /// Driven with the pickup of a wasted trip as the next stop.
        wasted_km: Option<f64> = None,
        /// The share of the requests that were `claimed_and_missed`.
        given_up_share: Option<f64> = None,
        /// Vehicle-hours on shift, less breaks.
        service_h: Option<f64> = None,
        /// Those with a stop in the schedule.
        busy_h: Option<f64> = None,
        passengers_per_vehicle_h: Option<f64> = None,
        /// The parts of `cost` that are not for distance.
        energy_cost: Option<f64> = None,
        time_cost: Option<f64> = None,
        fixed_cost: Option<f64> = None,
        cost_per_trip: Option<f64> = None,
        subsidy_per_trip: Option<f64> = None,
        /// Shifts that end with the vehicle away from its depot.
        late_returns: Option<u32> = None,
        energy_kwh: Option<f64> = None,
        charged_kwh: Option<f64> = None,
        plug_use: Option<f64> = None,
        queue_mean_s: Option<f64> = None,
        lowest_charge: Option<f64> = None,
        /// Those that end within 5 points of their reserve.
        spent_vehicles: Option<u32> = None,
        /// The requests that were cancelled, or whose party was not there.
        withdrawn: Option<u32> = None,
        /// At both ends together. Null unless passengers walk.
        walk_mean_s: Option<f64> = None,
    }
}

labels! {
    pub enum Outcome {
        Served = "served",
        /// No vehicle heard of it before its window closed.
        NeverHeard = "never_heard",
        /// It was heard, but no vehicle put it in its schedule.
        NoFeasibleVehicle = "no_feasible_vehicle",
        /// It was in a schedule, but not picked up.
        ClaimedAndMissed = "claimed_and_missed",
        /// At the end its window had not closed.
        StillWaiting = "still_waiting",
        OnBoard = "on_board",
        /// It was told no when its time for an answer was up.
        Declined = "declined",
        Cancelled = "cancelled",
        /// Its party would not be there, whether or not a vehicle came.
        NoShow = "no_show",
        /// One of its ends is too far from any listed stop.
        NoStop = "no_stop",
    }
}

table! {
    pub struct RequestRow {
        run_id: u64,
        request_id: u32,
        origin: u32,
        destination: u32,
        seats: u32,
        released_tick: u32,
        window_open_tick: u32,
        window_close_tick: u32,
        pickup_tick: Option<u32>,
        dropoff_tick: Option<u32>,
        /// The vehicle that picked it up.
        vehicle_id: Option<u32>,
        direct_km: f64,
        outcome: Outcome,
        released_s: f64,
        window_open_s: f64,
        window_close_s: f64,
        /// The latest drop-off, if it has one.
        deadline_s: Option<f64>,
        /// From the end of boarding to the drop-off, if it has a limit.
        longest_ride_s: Option<f64>,
        pickup_s: Option<f64>,
        dropoff_s: Option<f64>,
        direct_s: f64,
        /// From the opening of its window to the pickup.
        wait_s: Option<f64>,
        /// From the end of boarding to the drop-off.
        ride_s: Option<f64>,
        /// Whether another party was on board while it rode.
        pooled: bool,
        /// 0 unless it was served.
        fare: f64,
        /// Whether its window opened during the warm-up, so that no other table counts it.
        warm_up: bool = false,
        ride_km: Option<f64> = None,
        late_pickup_s: Option<f64> = None,
        late_dropoff_s: Option<f64> = None,
        wheelchairs: u32 = 0,
        earliest_dropoff_s: Option<f64> = None,
        /// When it is called off, unless it has been picked up.
        cancels_s: Option<f64> = None,
        no_show: bool = false,
        /// These are null unless passengers walk, and until the stop is settled.
        pickup_source: Option<u32> = None,
        dropoff_source: Option<u32> = None,
        walk_to_s: Option<f64> = None,
        walk_from_s: Option<f64> = None,
        walk_m: Option<f64> = None,
    }
}

table! {
    /// The state after `tick` ticks, from 1 to the run's `ticks`. Counts of requests, money and
    /// distance are totals so far.
    pub struct TickRow {
        run_id: u64,
        tick: u32,
        time_s: f64,
        /// Those announced in the ticks so far.
        requests: u32,
        served: u32,
        qos: f64,
        profit: f64,
        distance_km: f64,
        /// With a stop in their schedule.
        busy_vehicles: u32,
        occupied_vehicles: u32,
        /// With more than one party on board.
        pooling_vehicles: u32,
        passengers: u32,
        /// The mean share of the batteries that is left.
        charge: Option<f64> = None,
        plugged_vehicles: Option<u32> = None,
        queued_vehicles: Option<u32> = None,
    }
}

table! {
    pub struct VehicleRow {
        run_id: u64,
        vehicle_id: u32,
        /// Null unless the fleet is mixed.
        vehicle_type: Option<String>,
        seats: u32,
        cost_per_unit: f64,
        range_m: f64,
        start_source: u32,
        radio_failed_tick: Option<u32>,
        served: u32,
        income: f64,
        cost: f64,
        distance_km: f64,
        empty_km: f64,
        busy_s: f64,
        /// Its `vehicle_id` in `fleet.file`.
        name: Option<String> = None,
        cellular: bool = false,
        /// Of its first shift, and of its last.
        shift_start_s: Option<f64> = None,
        shift_end_s: Option<f64> = None,
        /// Null unless it must return there.
        depot_source: Option<u32> = None,
        wheelchair_places: u32 = 0,
        cost_per_hour: f64 = 0.0,
        cost_per_day: f64 = 0.0,
        service_s: Option<f64> = None,
        kwh_per_km: Option<f64> = None,
        energy_kwh: Option<f64> = None,
        battery_kwh: Option<f64> = None,
        final_charge: Option<f64> = None,
        lowest_charge: Option<f64> = None,
    }
}

table! {
    /// One shift of a vehicle that has any.
    pub struct ShiftRow {
        run_id: u64,
        vehicle_id: u32,
        start_s: f64,
        /// Null if it never ends.
        end_s: Option<f64>,
        /// Whether the vehicle only takes one of the breaks of `fleet.break_after_s` then.
        break_follows: bool = false,
    }
}

impl ShiftRow {
    /// Among all of a run, which are in order of their vehicles.
    pub fn of_vehicle(all: &[Self], vehicle: u32) -> &[Self] {
        let before = |id| all.partition_point(|row| row.vehicle_id < id);
        all.get(before(vehicle)..before(vehicle + 1)).unwrap_or_default()
    }
}

table! {
    /// One hour of a run, or what the warm-up and the run's end leave of it.
    pub struct HourRow {
        run_id: u64,
        hour: u32,
        start_s: f64,
        end_s: f64,
        /// Those whose window opens in it, whenever they are served.
        requests: u32,
        served: u32,
        qos: Option<f64>,
        wait_mean_s: Option<f64>,
        detour_mean: Option<f64>,
        distance_km: f64,
        empty_km: f64,
        empty_share: Option<f64>,
        occupancy: Option<f64>,
        utilisation: f64,
        /// What the local clock shows at `start_s`, in seconds since the midnight before the run.
        clock_s: Option<f64> = None,
    }
}

table! {
    /// All the values that a strategy recorded under one name in a run.
    pub struct MeasureRow {
        run_id: u64,
        name: String,
        count: u64,
        sum: f64,
        mean: f64,
        min: f64,
        max: f64,
    }
}

table! {
    /// One kind of message in one run.
    pub struct MessageRow {
        run_id: u64,
        kind: String,
        messages: u64,
        transmissions: u64,
        bytes: u64,
    }
}

table! {
    pub struct RoadsideUnitRow {
        scenario_id: u32,
        unit_id: u32,
        lon: f64,
        lat: f64,
    }
}

table! {
    /// A source at which vehicles stop, where they do not at all.
    pub struct StopRow {
        scenario_id: u32,
        source_id: u32,
    }
}

table! {
    /// The most that any strategy could achieve with one fleet and one seed's requests.
    pub struct BoundRow {
        scenario_id: u32,
        fleet_size: u32,
        seed: u64,
        requests: u32,
        served_bound: u32,
        profit_bound: f64,
        served_is_optimum: bool,
        profit_is_optimum: bool,
        served_found: u32,
        profit_found: f64,
    }
}
