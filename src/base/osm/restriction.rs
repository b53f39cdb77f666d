//! The tags and members of a turn restriction.

use super::access::Driver;
use super::tags::{Tags, items};

/// A relation that forbids a turn, or all turns but one.
#[derive(PartialEq)]
pub(super) struct Restriction {
    pub sign: Result<Sign, Skip>,
    pub members: Vec<Member>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sign {
    /// Whether the turn is the only one allowed, and not one that is forbidden.
    pub only: bool,
    /// `None` for `no_entry` and `no_exit`.
    pub turn: Option<Turn>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Turn {
    Left,
    Right,
    Straight,
    Back,
}

/// Each holds an id: a way's, but for `ViaNode`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Member {
    From(i64),
    ViaNode(i64),
    ViaWay(i64),
    To(i64),
}

/// Why a restriction is not applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Skip {
    OtherVehicles,
    Conditional,
    NotDriven,
    Missing,
    Broken,
}

impl Skip {
    pub(super) fn cause(self) -> &'static str {
        match self {
            Self::OtherVehicles => "turn restrictions for other vehicles",
            Self::Conditional => "conditional turn restrictions",
            Self::NotDriven => "turn restrictions on ways or directions not driven",
            Self::Missing => "turn restrictions with a member missing or beyond the margin",
            Self::Broken => "broken turn restrictions",
        }
    }
}

impl Member {
    /// Of a way or a node. `None` for one that plays no part in a turn.
    pub(super) fn new(role: &str, is_way: bool, id: i64) -> Option<Self> {
        match (role.trim(), is_way) {
            ("from", true) => Some(Self::From(id)),
            ("via", false) => Some(Self::ViaNode(id)),
            ("via", true) => Some(Self::ViaWay(id)),
            ("to", true) => Some(Self::To(id)),
            _ => None,
        }
    }

    pub(super) fn way(self) -> Option<i64> {
        match self {
            Self::From(id) | Self::ViaWay(id) | Self::To(id) => Some(id),
            Self::ViaNode(_) => None,
        }
    }
}

impl Restriction {
    /// `None` for any other kind of relation.
    pub(super) fn of(tags: Tags, members: Vec<Member>, driver: Driver) -> Option<Self> {
        let scope = tags.get("type")?.strip_prefix("restriction")?;
        let mode = if scope.is_empty() { None } else { Some(scope.strip_prefix(':')?) };
        Some(Self { sign: sign(tags, mode, driver.modes()), members })
    }
}

/// `only_for` is the mode of a relation of a type such as `restriction:hgv`.
fn sign(tags: Tags, only_for: Option<&str>, modes: &[&str]) -> Result<Sign, Skip> {
    let exempt: Vec<_> = tags.get("except").into_iter().flat_map(items).collect();
    let is_exempt = |mode: &str| exempt.iter().any(|exempt| exempt == mode);
    if only_for.is_some_and(|mode| !modes.contains(&mode)) {
        return Err(Skip::OtherVehicles);
    }
    for mode in modes {
        if is_exempt(mode) {
            return Err(Skip::OtherVehicles);
        }
        if let Some(value) = tags.joined(&["restriction", mode]) {
            return Sign::of(value);
        }
    }
    if let Some(value) = tags.get("restriction") {
        return Sign::of(value);
    }
    let conditional = |mode: &&str| tags.joined(&["restriction", mode, "conditional"]).is_some();
    if tags.get("restriction:conditional").is_some() || modes.iter().any(conditional) {
        Err(Skip::Conditional)
    } else if tags.0.iter().any(|tag| tag.0.starts_with("restriction:")) {
        Err(Skip::OtherVehicles)
    } else {
        Err(Skip::Broken)
    }
}

impl Sign {
    fn of(value: &str) -> Result<Self, Skip> {
        let value = value.to_ascii_lowercase().replace([' ', '-'], "_");
        let (only, turn) = match value.split_once('_') {
            _ if value == "none" => return Err(Skip::OtherVehicles),
            _ if value.ends_with("_on_red") || value.contains('@') => {
                return Err(Skip::Conditional);
            }
            Some(("no", turn)) => (false, turn),
            Some(("only", turn)) => (true, turn),
            _ => return Err(Skip::Broken),
        };
        let turn = match turn {
            "left_turn" => Some(Turn::Left),
            "right_turn" => Some(Turn::Right),
            "straight_on" => Some(Turn::Straight),
            "u_turn" => Some(Turn::Back),
            _ => None,
        };
        Ok(Self { only, turn })
    }
}
