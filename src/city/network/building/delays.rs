//! The time that a vehicle loses at signals and turns.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::chains::{Chain, Streets, Topology};
use super::roads::{Roads, Segment};
use crate::network::{NetworkSettings, Plane, TurnDelay};
use crate::units::{EdgeId, Time};

/// A change of direction of less than this, in degrees, is no turn.
const STRAIGHT_ON: f64 = 30.0;

/// Adds the wait at each signal to the segments that lead there.
pub(super) fn add_signals(roads: &mut Roads, delay_s: f64) {
    for segment in &mut roads.segments {
        let has_signal = |from| roads.signals.binary_search(&(segment.to, from)).is_ok();
        if has_signal(None) || has_signal(Some(segment.from)) {
            segment.seconds += delay_s;
        }
    }
}

/// In the order of their edges.
pub(super) fn at_turns(
    streets: &Streets,
    topology: &Topology,
    settings: &NetworkSettings,
) -> Vec<TurnDelay> {
    let (roads, u_turn) = (topology.roads, Time::from_seconds(settings.u_turn_s));
    let detours = round_trips(streets, roads, u_turn);
    let mut delays = Vec::new();
    for (from, chain) in (0..).map(EdgeId).zip(&streets.chains) {
        let last = chain.segments[chain.segments.len() - 1];
        let slows = settings.turn_delay_s > 0.0 && topology.neighbour_count(last.to) >= 3;
        for (to, next) in streets.leaving(chain.to) {
            let angle = if slows { degrees_turned(last, next.segments[0], roads) } else { 0.0 };
            let turning =
                if angle < STRAIGHT_ON { 0.0 } else { settings.turn_delay_s * angle / 90.0 };
            let mut delay = Time::from_seconds(turning);
            if next.is_reverse_of(chain) {
                let lost = detours[chain.from.index()] + chain.duration() + next.duration();
                delay = delay.max(u_turn - lost);
            }
            delays.extend((delay > Time::ZERO).then_some(TurnDelay { from, to, delay }));
        }
    }
    delays
}

/// For each node, the time to drive there from the nearest restricted junction and back the same
/// way, or `most` if that is less. A U-turn gains nothing unless it ends such a round trip.
fn round_trips(streets: &Streets, roads: &Roads, most: Time) -> Vec<Time> {
    let restricted = streets.numbered().filter(|&(_, node)| roads.restricted[node]);
    let mut queue: BinaryHeap<_> = restricted.map(|(id, _)| Reverse((Time::ZERO, id))).collect();
    let mut times = vec![most; streets.nodes.len()];
    while let Some(Reverse((time, node))) = queue.pop() {
        if time >= times[node.index()] {
            continue;
        }
        times[node.index()] = time;
        for (_, out) in streets.leaving(node) {
            let is_back = |(_, back): &(_, &Chain)| back.is_reverse_of(out);
            if let Some((_, back)) = streets.leaving(out.to).find(is_back) {
                queue.push(Reverse((time + out.duration() + back.duration(), out.to)));
            }
        }
    }
    times
}

/// From 0 for straight on to 180 for a U-turn.
fn degrees_turned(from: &Segment, to: &Segment, roads: &Roads) -> f64 {
    let plane = Plane::around([roads.places[from.to]].into_iter());
    let (behind, ahead) =
        (plane.project(roads.places[from.from]), plane.project(roads.places[to.to]));
    let across = behind.x * ahead.y - behind.y * ahead.x;
    let along = -(behind.x * ahead.x + behind.y * ahead.y);
    // Nodes in the same place give no direction.
    if across == 0.0 && along == 0.0 { 0.0 } else { libm::atan2(across.abs(), along).to_degrees() }
}
