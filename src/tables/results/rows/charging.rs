//! The rows of `stations.parquet` and `charges.parquet`.

use crate::store::row::table;

table! {
    /// One charging station in one run.
    pub struct StationRow {
        run_id: u64,
        source_id: u32,
        name: Option<String>,
        plugs: u32,
        power_kw: f64,
        visits: u32,
        charged_kwh: f64,
        /// The share of its plugs' time with a vehicle on them.
        plug_use: Option<f64>,
        queue_mean_s: Option<f64>,
    }
}

table! {
    /// One visit to a station, in order of arrival. A time is null if it has not come by the run's end.
    pub struct ChargeRow {
        run_id: u64,
        vehicle_id: u32,
        source_id: u32,
        arrived_s: f64,
        plugged_s: Option<f64>,
        left_s: Option<f64>,
        kwh: f64,
        /// Shares of the battery.
        charge_before: f64,
        charge_after: f64,
    }
}
