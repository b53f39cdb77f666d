//! The engine's events as rows.

use crate::event::{Event, What};
use crate::results::rows::EventRow;
use crate::sim::Scenario;
use crate::units::{NodeId, RequestId, VehicleId};

#[deny(clippy::wildcard_enum_match_arm)]
pub fn event_rows(
    run_id: u64,
    scenario: &Scenario,
    events: &[Event],
    first_id: usize,
) -> impl Iterator<Item = EventRow> {
    let tick = scenario.settings.time.tick();
    let row = move |(index, event): (usize, &Event)| {
        let plain = EventRow {
            run_id,
            event_id: (first_id + index) as u32,
            tick: event.time.in_ticks(tick),
            time_s: event.time.seconds(),
            kind: event.what.kind(),
            vehicle_id: event.vehicle.0,
            ..EventRow::BLANK
        };
        let about = |id: RequestId| EventRow { request_id: Some(id.0), ..plain };
        let with = |id, other: Option<VehicleId>| EventRow {
            other_vehicle_id: other.map(|other| other.0),
            ..about(id)
        };
        let at = |node: NodeId, row| EventRow { source_id: Some(node.0), ..row };
        let money = |cost| Some(scenario.settings.money.in_money(cost));
        match event.what {
            What::Start(node)
            | What::Halt(node)
            | What::Reposition(node)
            | What::ToCharger(node)
            | What::Queue(node)
            | What::PlugIn(node)
            | What::Unplug(node)
            | What::SkipCharger(node)
            | What::ToDepot(node)
            | What::AtDepot(node) => at(node, plain),
            What::Drive(edge, until) => {
                EventRow { link_id: Some(edge.0), until_s: Some(until.seconds()), ..plain }
            }
            What::Heard(id)
            | What::Assign(id)
            | What::Promise(id)
            | What::Release(id)
            | What::Clear(id) => about(id),
            What::Bid(id, cost) => EventRow { cost: money(cost), ..about(id) },
            What::PullBid(id, holder, cost) => {
                EventRow { cost: money(cost), ..with(id, Some(holder)) }
            }
            What::Pull(id, other) | What::HandOver(id, other) => with(id, Some(other)),
            What::Yield(id, rival) => with(id, rival),
            What::PlanPickup(id, due) | What::PlanDropoff(id, due) => {
                EventRow { until_s: Some(due.seconds()), ..about(id) }
            }
            What::Pickup(id, node)
            | What::NoShow(id, node)
            | What::Dropoff(id, node)
            | What::Meet(id, node) => at(node, about(id)),
            What::Airtime(sent, busy) => {
                EventRow { sent_bytes: Some(sent), busy_bytes: Some(busy), ..plain }
            }
            What::RadioFailure => plain,
        }
    };
    events.iter().enumerate().map(row)
}
