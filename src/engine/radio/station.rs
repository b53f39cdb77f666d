//! Who is on the air, and where.

use crate::network::Position;

/// A vehicle, a source or a roadside unit. It keeps its number for the whole run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Station(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Vehicle,
    CellularVehicle,
    Source,
    RoadsideUnit,
}

impl Role {
    pub(crate) fn is_vehicle(self) -> bool {
        matches!(self, Self::Vehicle | Self::CellularVehicle)
    }

    pub(super) fn is_on_backbone(self) -> bool {
        matches!(self, Self::CellularVehicle | Self::RoadsideUnit)
    }
}

/// A station that is on the air in this tick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Antenna {
    pub station: Station,
    pub role: Role,
    pub position: Position,
    pub range_m: f64,
}

impl Antenna {
    #[inline]
    pub(super) fn reaches(&self, other: &Self) -> bool {
        let range = if self.range_m < other.range_m { self.range_m } else { other.range_m };
        self.position.squared_distance(other.position) <= range * range
    }
}
