//! Who may use a way or pass a barrier.
//!
//! A *mode* is a key such as `motorcar` that names a kind of traffic. A vehicle belongs to several,
//! and the most specific one that is tagged decides.

use serde::{Deserialize, Serialize};

use super::tags::{Tags, items};

/// From the most specific to the most general. A car has all but the first two.
const MODES: [&str; 6] = ["taxi", "psv", "motorcar", "motor_vehicle", "vehicle", "access"];

const OPEN: [&str; 14] = [
    "yes",
    "designated",
    "permissive",
    "public",
    "open",
    "allowed",
    "true",
    "discouraged",
    "unsuitable",
    "variable",
    "unknown",
    "opposite",
    "opposite_lane",
    "",
];
const DESTINATION: [&str; 7] =
    ["destination", "customers", "customer", "visitors", "guests", "residents", "local"];

/// Without legal routes, these values close a road and all others leave it open.
const PLAINLY_CLOSED: [&str; 11] = [
    "no",
    "private",
    "agricultural",
    "forestry",
    "delivery",
    "emergency",
    "military",
    "permit",
    "psv",
    "bus",
    "official",
];

/// Whose rules of the road the fleet follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum VehicleClass {
    #[default]
    Car,
    Taxi,
}

/// From the least to the most that is allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Access {
    Closed,
    /// Open to trips that start or end there.
    Destination,
    #[default]
    Open,
}

/// A vehicle, and how closely it reads the map.
#[derive(Clone, Copy)]
pub(super) struct Driver {
    class: VehicleClass,
    pub legal_routes: bool,
}

impl Driver {
    pub(super) fn new(class: VehicleClass, legal_routes: bool) -> Self {
        Self { class: if legal_routes { class } else { VehicleClass::Car }, legal_routes }
    }

    /// The modes that set it apart from a private car.
    pub(super) fn privileges(self) -> &'static [&'static str] {
        &MODES[..if self.class == VehicleClass::Taxi { 2 } else { 0 }]
    }

    /// All its modes but `access`, which speaks of walkers as much as of vehicles.
    pub(super) fn modes(self) -> &'static [&'static str] {
        &MODES[2 - self.privileges().len()..MODES.len() - 1]
    }

    /// `side` is `forward` or `backward`. `None` if no tag says.
    pub(super) fn access(self, tags: Tags, side: Option<&str>) -> Option<Access> {
        self.access_as(&MODES[2 - self.privileges().len()..], tags, side)
    }

    /// What the first of these `modes` that is tagged allows.
    pub(super) fn access_as(
        self,
        modes: &[&str],
        tags: Tags,
        side: Option<&str>,
    ) -> Option<Access> {
        let tagged = |mode: &&str| {
            side.and_then(|side| tags.joined(&[mode, side])).or_else(|| tags.get(mode))
        };
        let list = modes.iter().find_map(tagged)?;
        if self.legal_routes {
            return items(list).map(|value| self.meaning(&value)).max();
        }
        let closed = list.split(';').all(|value| PLAINLY_CLOSED.contains(&value.trim()));
        Some(if closed { Access::Closed } else { Access::Open })
    }

    /// Any other value names those who may pass, and so shuts out the rest.
    fn meaning(self, value: &str) -> Access {
        if OPEN.contains(&value) || self.modes().contains(&value) {
            Access::Open
        } else if DESTINATION.contains(&value) {
            Access::Destination
        } else {
            Access::Closed
        }
    }
}
