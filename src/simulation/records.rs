//! What a simulation says of its past.

use crate::results::EventRow;
use crate::units::{NodeId, RequestId, Time, VehicleId};

/// Something that a vehicle did or heard: a row of `events.parquet`, which `docs/tables.md` describes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// When.
    pub time: Time,
    /// Such as `"heard"`, `"assign"` or `"pickup"`.
    pub kind: &'static str,
    /// Who.
    pub vehicle: VehicleId,
    /// The request that it concerns.
    pub request: Option<RequestId>,
    /// The other side of a pull, a hand-over or a yield.
    pub other_vehicle: Option<VehicleId>,
    /// Where it starts, stops or is sent.
    pub source: Option<NodeId>,
    /// The `link_id` of a drive.
    pub link: Option<u32>,
    /// When a drive ends, or a planned stop is due.
    pub until: Option<Time>,
    /// Of a bid, in money.
    pub cost: Option<f64>,
    /// On a limited channel: what it sent in the tick.
    pub sent_bytes: Option<u64>,
    /// On a limited channel: what was on the air there in the tick.
    pub busy_bytes: Option<u64>,
}

/// A run's totals so far, as in `ticks.parquet`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// Those that have been announced.
    pub requests: u32,
    /// As `measures.served` counts them.
    pub served: u32,
    /// Fares less the cost of all driving.
    pub profit: f64,
    /// Of all vehicles.
    pub distance_km: f64,
}

impl Event {
    pub(super) fn of(row: EventRow) -> Self {
        Self {
            time: Time::from_seconds(row.time_s),
            kind: row.kind.label(),
            vehicle: VehicleId(row.vehicle_id),
            request: row.request_id.map(RequestId),
            other_vehicle: row.other_vehicle_id.map(VehicleId),
            source: row.source_id.map(NodeId),
            link: row.link_id,
            until: row.until_s.map(Time::from_seconds),
            cost: row.cost,
            sent_bytes: row.sent_bytes,
            busy_bytes: row.busy_bytes,
        }
    }
}
