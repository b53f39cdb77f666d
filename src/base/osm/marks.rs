//! What stands on a node: a barrier, a traffic signal or a sign.

use super::access::{Access, Driver};
use super::tags::Tags;

/// The barriers that a vehicle passes unless a tag forbids it. All others stop it.
const PASSABLE: [&str; 17] = [
    "gate",
    "lift_gate",
    "swing_gate",
    "sliding_gate",
    "sliding_beam",
    "bump_gate",
    "hampshire_gate",
    "toll_booth",
    "border_control",
    "checkpoint",
    "cattle_grid",
    "entrance",
    "sally_port",
    "arch",
    "height_restrictor",
    "spikes",
    "no",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ControlKind {
    Signal,
    Stop,
    GiveWay,
}

/// The traffic that a signal or a sign faces, in the order of the way's nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Facing {
    Forward,
    Backward,
    Both,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Marks {
    pub passage: Access,
    pub control: Option<(ControlKind, Facing)>,
}

impl Marks {
    pub(super) fn of(tags: Tags, driver: Driver) -> Self {
        let barrier = tags.get("barrier").filter(|_| driver.legal_routes);
        Self {
            passage: barrier.map_or(Access::Open, |barrier| passage(barrier, tags, driver)),
            control: control(tags),
        }
    }
}

fn passage(barrier: &str, tags: Tags, driver: Driver) -> Access {
    // On a road, a kerb is nearly always that of a crossing, which does not span the lanes.
    let passable = PASSABLE.contains(&barrier) || barrier == "kerb" && !tags.is("kerb", "raised");
    let usual = if passable && !tags.is("locked", "yes") { Access::Open } else { Access::Closed };
    driver.access(tags, None).unwrap_or(usual)
}

fn control(tags: Tags) -> Option<(ControlKind, Facing)> {
    let highway = tags.get("highway")?;
    let kind = match highway {
        "traffic_signals" => ControlKind::Signal,
        "stop" => ControlKind::Stop,
        "give_way" => ControlKind::GiveWay,
        _ => return None,
    };
    let facing = match tags.joined(&[highway, "direction"]).or_else(|| tags.get("direction")) {
        Some("forward") => Facing::Forward,
        Some("backward") => Facing::Backward,
        _ => Facing::Both,
    };
    Some((kind, facing))
}
