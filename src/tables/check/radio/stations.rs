//! Who is on the air at the start of a tick, and who is in range of whom.

use super::super::Subject;
use super::super::requests::Requests;
use super::super::state::State;

/// Allows for rounding in positions.
pub(super) const RANGE_TOLERANCE_M: f64 = 0.01;

#[derive(Clone, Copy)]
pub(super) struct Station {
    pub role: Role,
    /// Whether it is a roadside unit or a cellular vehicle, all of which hear each other.
    pub is_on_backbone: bool,
    position: [f64; 2],
    range_m: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Vehicle(usize),
    /// A roadside unit or a source that repeats what it hears. They are numbered after the vehicles.
    Repeater(usize),
    /// The source of the request in this slot, in so far as it announces it.
    Announcer(usize),
}

impl Station {
    /// Such a vehicle hears every source.
    pub(super) fn is_cellular(&self) -> bool {
        self.is_on_backbone && matches!(self.role, Role::Vehicle(_))
    }
}

/// In order from south to north.
pub(super) fn on_air(
    subject: Subject,
    tick: u32,
    state: &State,
    requests: &Requests,
) -> Vec<Station> {
    let Subject { roads, settings, vehicles, units, .. } = subject;
    let (now, mut stations) = (subject.start_of(tick), Vec::new());
    for (id, (car, row)) in state.cars.iter().zip(vehicles).enumerate() {
        let position = match car.drive.filter(|_| now < car.arrives()) {
            Some(drive) => roads.position_along(drive, now),
            None => roads.node_position(car.node),
        };
        let is_on_shift = subject.time_off(id as u32, now).is_none();
        if is_on_shift && row.radio_failed_tick.is_none_or(|failed| tick < failed) {
            let (role, range_m) = (Role::Vehicle(id), row.range_m);
            stations.push(Station { role, is_on_backbone: row.cellular, position, range_m });
        }
    }
    let range_m = settings.radio.range_m;
    let fixed =
        |role, is_on_backbone, position| Station { role, is_on_backbone, position, range_m };
    let unit = |(id, &place)| fixed(Role::Repeater(id), true, roads.in_metres(place));
    stations.extend((vehicles.len()..).zip(units).map(unit));
    let source = |role, node| fixed(role, false, roads.node_position(node));
    if settings.radio.sources_relay {
        let all = 0..roads.layout.source_names.len() as u32;
        let ids = vehicles.len() + units.len()..;
        stations.extend(ids.zip(all).map(|(id, node)| source(Role::Repeater(id), node)));
    }
    for party in requests.iter() {
        // An announcement that takes time can still be on the air when its passenger has gone.
        if subject.has_timed_channel() || (party.pickup.is_none() && now <= party.waits_until) {
            stations.push(source(Role::Announcer(party.slot), party.row.origin));
        }
    }
    stations.sort_by(|a, b| a.position[1].total_cmp(&b.position[1]));
    stations
}

/// `stations` are in order from south to north. The shorter of two ranges counts, plus `margin_m`.
pub(super) fn for_each_pair_in_range(
    stations: &[Station],
    margin_m: f64,
    mut visit: impl FnMut(usize, usize),
) {
    for (index, south) in stations.iter().enumerate() {
        for (other, north) in stations.iter().enumerate().skip(index + 1) {
            let [dx, dy] = [0, 1].map(|axis| north.position[axis] - south.position[axis]);
            if dy > south.range_m + margin_m {
                break;
            }
            let range = south.range_m.min(north.range_m) + margin_m;
            if range >= 0.0 && dx * dx + dy * dy <= range * range {
                visit(index, other);
            }
        }
    }
}
