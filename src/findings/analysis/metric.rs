//! The measures of a run that are averaged over seeds.

/// A measure of the summary, as figures and findings show it.
#[derive(PartialEq)]
pub(crate) struct Measure {
    /// With the unit.
    pub label: &'static str,
    pub(super) column: &'static str,
    /// From the column's unit to the label's.
    pub(super) scale: f64,
    pub digits: usize,
}

macro_rules! measures {
    ($($name:ident, $label:literal, $column:literal, $scale:literal, $digits:literal;)+) => {
        $(pub(crate) const $name: &Measure =
            &Measure { label: $label, column: $column, scale: $scale, digits: $digits };)+
    };
}

measures! {
    QOS, "QoS (% served)", "qos", 100.0, 1;
    QOB, "QoB (profit)", "profit", 1.0, 1;
    WAIT, "Mean wait (s)", "wait_mean_s", 1.0, 1;
    EMPTY, "Empty distance (%)", "empty_share", 100.0, 1;
    DISTANCE, "Distance driven (km)", "distance_km", 1.0, 1;
    DISTANCE_EACH, "Distance per served request (km)", "distance_per_served_km", 1.0, 2;
    WASTED, "Wasted trips", "wasted_trips", 1.0, 1;
    WASTED_KM, "Wasted (km)", "wasted_km", 1.0, 1;
    GIVEN_UP, "Taken and given up (%)", "given_up_share", 100.0, 1;
    MESSAGES, "Messages sent", "messages", 1.0, 0;
    KILOBYTES, "Data sent (kB)", "message_bytes", 0.001, 1;
    CHANNEL_LOAD, "Channel load (%)", "channel_load_p95", 100.0, 1;
    COST, "Cost", "cost", 1.0, 0;
    COST_EACH, "Cost of a trip", "cost_per_trip", 1.0, 2;
    SUBSIDY_EACH, "Subsidy of a trip", "subsidy_per_trip", 1.0, 2;
    PRODUCTIVITY, "Passengers a vehicle-hour", "passengers_per_vehicle_h", 1.0, 1;
    ENERGY, "Energy used (kWh)", "energy_kwh", 1.0, 0;
    CHARGED, "Energy charged (kWh)", "charged_kwh", 1.0, 0;
    PLUG_USE, "Use of the plugs (%)", "plug_use", 100.0, 0;
    QUEUE, "Wait for a plug (s)", "queue_mean_s", 1.0, 0;
    SPENT, "Vehicles that end empty", "spent_vehicles", 1.0, 1;
    UNSERVED, "Unserved (%)", "unserved_share", 100.0, 2;
    BUSY, "Vehicle-hours with a request", "busy_h", 1.0, 1;
    WALK, "Mean walk (s)", "walk_mean_s", 1.0, 0;
    LATE_RETURNS, "Late returns", "late_returns", 1.0, 1;
}

/// The summary starts with these columns. Any other measure follows in the order of `runs.parquet`.
pub(super) const LEADING: &str = "qos profit requests served income cost distance_km empty_km \
    saved_km utilisation messages transmissions message_bytes pulls wasted_trips wait_mean_s \
    wait_median_s wait_p95_s detour_mean pooled_share occupancy empty_share";

/// The numbers in `runs.parquet` that describe a run and do not measure it.
pub(super) const LABELS: [&str; 7] =
    ["run_id", "scenario_id", "fleet_size", "seed", "ticks", "tick_s", "clock_s"];

/// Whether the column's values lie between 0 and 1.
pub(super) fn is_share(column: &str) -> bool {
    [
        "qos",
        "utilisation",
        "pooled_share",
        "empty_share",
        "given_up_share",
        "plug_use",
        "unserved_share",
    ]
    .contains(&column)
}
