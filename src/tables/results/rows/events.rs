//! The rows of `events.parquet`.

use crate::event::EventKind;
use crate::store::row::table;

table! {
    pub struct EventRow {
        run_id: u64,
        /// Its place in the run, from 0.
        event_id: u32,
        tick: u32,
        time_s: f64,
        kind: EventKind,
        vehicle_id: u32,
        request_id: Option<u32>,
        other_vehicle_id: Option<u32>,
        /// Where it starts, picks up, finds no one or drops off.
        source_id: Option<u32>,
        link_id: Option<u32>,
        until_s: Option<f64>,
        cost: Option<f64>,
        sent_bytes: Option<u64> = None,
        busy_bytes: Option<u64> = None,
    }
}

impl EventRow {
    /// With nothing in the columns that only some kinds have.
    pub(crate) const BLANK: Self = Self {
        run_id: 0,
        event_id: 0,
        tick: 0,
        time_s: 0.0,
        kind: EventKind::Start,
        vehicle_id: 0,
        request_id: None,
        other_vehicle_id: None,
        source_id: None,
        link_id: None,
        until_s: None,
        cost: None,
        sent_bytes: None,
        busy_bytes: None,
    };
}
