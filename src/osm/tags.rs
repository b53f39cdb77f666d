//! Which ways are roads for cars, in which direction, and how fast.

use super::element::Verdict;
use super::speed;

/// Each class of road, and its speed in km/h where no limit is mapped.
const CLASSES: [(&str, f64); 15] = [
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

/// From the most specific to the most general. The first that a way has decides.
const ACCESS_KEYS: [&str; 4] = ["motorcar", "motor_vehicle", "vehicle", "access"];
const ONEWAY_KEYS: [&str; 4] =
    ["oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"];
const SPEED_KEYS: [&str; 4] = ["maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed"];

const CLOSED: [&str; 11] = [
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

/// How a car drives a road.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rules {
    /// Empty if it has none.
    pub name: String,
    /// In km/h, in the order of the way's nodes. `None` if that direction is closed.
    pub forward: Option<f64>,
    pub backward: Option<f64>,
    /// Whether a speed comes from the way's tags and not from its class.
    pub speed_is_mapped: bool,
}

/// Why a highway is no road.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exclusion {
    Class,
    Service,
    Area,
    Access,
    Reversible,
}

impl Exclusion {
    pub(super) fn cause(self) -> &'static str {
        match self {
            Self::Class => "ways not for cars",
            Self::Service => "service roads",
            Self::Area => "ways mapped as areas",
            Self::Access => "ways closed by access tags",
            Self::Reversible => "reversible ways",
        }
    }
}

pub(super) struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl Tags<'_> {
    /// `None` if the way is no highway at all.
    pub(super) fn rules(&self, service_roads: bool) -> Option<Verdict> {
        self.get("highway").map(|class| self.highway_rules(class, service_roads))
    }

    fn highway_rules(&self, class: &str, service_roads: bool) -> Verdict {
        let &(_, usual) = CLASSES.iter().find(|known| known.0 == class).ok_or(Exclusion::Class)?;
        if class == "service" && !service_roads {
            return Err(Exclusion::Service);
        }
        if self.get("area") == Some("yes") {
            return Err(Exclusion::Area);
        }
        let (along, against) = self.directions(class)?;
        let limits = [(along, ":forward"), (against, ":backward")]
            .map(|(legal, side)| (legal && self.is_open(side)).then(|| self.limit(side)));
        if limits == [None, None] {
            return Err(Exclusion::Access);
        }
        let [forward, backward] = limits.map(|open| open.map(|limit| limit.unwrap_or(usual)));
        Ok(Rules {
            name: self.get("name").or_else(|| self.get("ref")).unwrap_or_default().to_owned(),
            forward,
            backward,
            speed_is_mapped: limits.iter().any(|limit| limit.flatten().is_some()),
        })
    }

    fn directions(&self, class: &str) -> Result<(bool, bool), Exclusion> {
        let circles = matches!(self.get("junction"), Some("roundabout" | "circular"));
        match ONEWAY_KEYS.iter().find_map(|key| self.get(key)) {
            Some("yes" | "true" | "1") => Ok((true, false)),
            Some("-1" | "reverse") => Ok((false, true)),
            Some("no" | "false" | "0" | "alternating") => Ok((true, true)),
            Some("reversible") => Err(Exclusion::Reversible),
            _ => Ok((true, !circles && class != "motorway")),
        }
    }

    fn is_open(&self, side: &str) -> bool {
        let access =
            ACCESS_KEYS.iter().find_map(|key| self.on(key, side).or_else(|| self.get(key)));
        access.is_none_or(|list| list.split(';').any(|value| !CLOSED.contains(&value.trim())))
    }

    fn limit(&self, side: &str) -> Option<f64> {
        let general = SPEED_KEYS.iter().filter_map(|key| self.get(key));
        self.on("maxspeed", side).into_iter().chain(general).find_map(speed::km_per_hour)
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.on(key, "")
    }

    fn on(&self, key: &str, side: &str) -> Option<&str> {
        self.0.iter().find(|tag| tag.0.strip_prefix(key) == Some(side)).map(|tag| tag.1.trim())
    }
}
