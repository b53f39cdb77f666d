//! Which ways are roads, in which direction, and how fast.

use super::access::{Access, Driver};
use super::speed;
use super::tags::Tags;

/// A value of `highway`, and its speed in km/h where no limit is mapped.
type Row = (&'static str, f64);

const ROADS: [Row; 15] = [
    ("residential", 30.0),
    ("service", 15.0),
    ("unclassified", 30.0),
    ("tertiary", 40.0),
    ("secondary", 50.0),
    ("primary", 50.0),
    ("trunk", 80.0),
    ("motorway", 110.0),
    ("living_street", 10.0),
    ("road", 30.0),
    ("tertiary_link", 30.0),
    ("secondary_link", 40.0),
    ("primary_link", 40.0),
    ("trunk_link", 50.0),
    ("motorway_link", 60.0),
];

/// These are roads only where a tag lets the vehicle in.
const BY_PERMISSION: [Row; 7] = [
    ("pedestrian", 10.0),
    ("busway", 30.0),
    ("track", 15.0),
    ("footway", 10.0),
    ("cycleway", 10.0),
    ("path", 10.0),
    ("bridleway", 10.0),
];

const SIDES: [&str; 2] = ["forward", "backward"];
const SPEED_KEYS: [&str; 4] = ["maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed"];

/// In km/h, for a way of which only these two tags are known.
pub fn usual_speed(highway: &str, maxspeed: &str) -> f64 {
    let of_class = ROADS.iter().chain(&BY_PERMISSION).find(|row| row.0 == highway);
    speed::km_per_hour(&speed::respelled(maxspeed)).unwrap_or(of_class.unwrap_or(&ROADS[0]).1)
}

/// How the vehicle drives a road.
#[derive(Clone, Debug, PartialEq)]
pub struct Rules {
    /// Empty if it has none.
    pub name: String,
    /// In km/h, in the order of the way's nodes. `None` if that direction is closed.
    pub forward: Option<f64>,
    pub backward: Option<f64>,
    /// Whether a speed comes from the way's tags and not from its class.
    pub speed_is_mapped: bool,
    /// Whether it is closed to through traffic, forward and backward.
    pub destination_only: [bool; 2],
    /// On a motorway or in a tunnel.
    pub no_boarding: bool,
    /// On a motorway, or where a tag says so.
    pub no_walking: bool,
}

/// How the vehicle may drive a highway, or why it may not.
pub(super) type Verdict = Result<Rules, Exclusion>;

/// Why a highway is no road.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exclusion {
    Class,
    Service,
    Area,
    Access,
    Reversible,
    Impassable,
}

impl Exclusion {
    pub(super) fn cause(self) -> &'static str {
        match self {
            Self::Class => "ways not for cars",
            Self::Service => "service roads",
            Self::Area => "ways mapped as areas",
            Self::Access => "ways closed by access tags",
            Self::Reversible => "reversible ways",
            Self::Impassable => "impassable ways",
        }
    }
}

/// A way that has a `highway` tag, as one driver sees it.
pub(super) struct Highway<'a> {
    pub kind: &'a str,
    pub tags: Tags<'a>,
    pub driver: Driver,
}

impl Highway<'_> {
    pub(super) fn rules(&self, service_roads: bool) -> Verdict {
        let Self { kind, tags, driver } = *self;
        let (_, usual) = self.row()?;
        // A road for buses and taxis is often mapped as a service road.
        if kind == "service" && !service_roads && !self.admits(driver.privileges()) {
            return Err(Exclusion::Service);
        }
        if tags.is("area", "yes") {
            return Err(Exclusion::Area);
        }
        if driver.legal_routes && self.is_impassable() {
            return Err(Exclusion::Impassable);
        }
        let directions = self.directions()?;
        let access = [0, 1].map(|side| match directions[side] {
            true => driver.access(tags, Some(SIDES[side])).unwrap_or_default(),
            false if self.has_own_lane(SIDES[side]) => Access::Open,
            false => Access::Closed,
        });
        let limits =
            [0, 1].map(|side| (access[side] != Access::Closed).then(|| self.limit(SIDES[side])));
        if limits == [None, None] {
            return Err(Exclusion::Access);
        }
        let [forward, backward] = limits.map(|open| open.map(|limit| limit.unwrap_or(usual)));
        let motorway = kind.starts_with("motorway") || tags.is("motorroad", "yes");
        let tunnel = !matches!(tags.get("tunnel"), None | Some("no" | "building_passage"));
        Ok(Rules {
            name: tags.get("name").or_else(|| tags.get("ref")).unwrap_or_default().to_owned(),
            forward,
            backward,
            speed_is_mapped: limits.iter().any(|limit| limit.flatten().is_some()),
            destination_only: access.map(|access| access == Access::Destination),
            no_boarding: driver.legal_routes && (motorway || tunnel),
            no_walking: motorway || tags.is("foot", "no"),
        })
    }

    fn row(&self) -> Result<Row, Exclusion> {
        let find = |rows: &[Row]| rows.iter().find(|row| row.0 == self.kind).copied();
        let permitted = |_: &Row| self.driver.legal_routes && self.admits(self.driver.modes());
        find(&ROADS).or_else(|| find(&BY_PERMISSION).filter(permitted)).ok_or(Exclusion::Class)
    }

    /// Whether a tag lets one of these `modes` in.
    fn admits(&self, modes: &[&str]) -> bool {
        self.driver.access_as(modes, self.tags, None) > Some(Access::Closed)
    }

    fn is_impassable(&self) -> bool {
        matches!(self.tags.get("smoothness"), Some("impassable" | "very_horrible" | "horrible"))
            || self.tags.is("impassable", "yes")
            || self.tags.is("status", "impassable")
    }

    fn is_roundabout(&self) -> bool {
        matches!(self.tags.get("junction"), Some("roundabout" | "circular"))
    }

    fn directions(&self) -> Result<[bool; 2], Exclusion> {
        let by_mode =
            self.driver.modes().iter().find_map(|mode| self.tags.joined(&["oneway", mode]));
        match by_mode.or_else(|| self.tags.get("oneway")) {
            Some("yes" | "true" | "1") => Ok([true, false]),
            Some("-1" | "reverse") => Ok([false, true]),
            Some("no" | "false" | "0" | "alternating") => Ok([true, true]),
            Some("reversible") => Err(Exclusion::Reversible),
            _ => Ok([true, !self.is_roundabout() && self.kind != "motorway"]),
        }
    }

    /// Whether a taxi has a lane on this `side` of a street that is one-way the other way.
    fn has_own_lane(&self, side: &str) -> bool {
        let (tags, privileges) = (self.tags, self.driver.privileges());
        let access = self.driver.access_as(privileges, tags, Some(side));
        let for_buses = ["busway", "busway:left", "busway:right"]
            .iter()
            .any(|key| tags.is(key, "opposite_lane"));
        let for_mode = |mode: &&str| {
            matches!(tags.joined(&[mode, side]), Some("yes" | "designated"))
                || matches!(tags.get(mode), Some("opposite" | "opposite_lane"))
                || tags.joined(&["lanes", mode, side]).is_some_and(|count| count != "0")
        };
        access != Some(Access::Closed)
            && (for_buses && access.is_some() || privileges.iter().any(for_mode))
    }

    fn limit(&self, side: &str) -> Option<f64> {
        let general = SPEED_KEYS.iter().filter_map(|key| self.tags.get(key));
        self.tags.joined(&["maxspeed", side]).into_iter().chain(general).find_map(|value| {
            if self.driver.legal_routes {
                speed::km_per_hour(&speed::respelled(value))
            } else {
                speed::km_per_hour(value)
            }
        })
    }
}
