//! Which edges are open to the fleet: by the uses that they list, or else by the kind of way.

use std::collections::BTreeSet;

use super::gmns::Config;
use crate::error::{Error, Result};
use crate::input::{Reading, narrow};
use crate::network::NetworkSettings;
use crate::network::report::Notes;

const CAR_USES: [&str; 7] = ["all", "auto", "car", "drive", "motor_vehicle", "sov", "taxi"];
const NO_ROADS: &str = "rail railway light_rail subway metro tram monorail funicular aeroway runway construction proposed";
/// These are closed to cars. A fleet with `network.modes` of its own may be of another kind.
const NO_CAR_ROADS: &str = "footway sidewalk crosswalk pedestrian steps path bridleway corridor elevator platform \
                            cycleway bikeway";
const MOST_USES_SHOWN: usize = 12;

/// Sorts edges into those that the fleet may use and the others.
pub(super) struct Uses {
    ours: BTreeSet<String>,
    are_cars: bool,
    seen: BTreeSet<String>,
    open: usize,
    closed: usize,
}

impl Uses {
    pub(super) fn new(settings: &NetworkSettings, config: &Config) -> Self {
        let mut ours: BTreeSet<_> = match &settings.modes {
            Some(modes) => {
                modes.iter().flat_map(|mode| split(mode)).chain(["all".to_owned()]).collect()
            }
            None => CAR_USES.map(str::to_owned).into(),
        };
        // A group may hold other groups.
        while let Some((group, _)) = config.groups.iter().find(|(group, members)| {
            !ours.contains(group) && split(members).any(|member| ours.contains(&member))
        }) {
            ours.insert(group.clone());
        }
        Self { ours, are_cars: settings.modes.is_none(), seen: BTreeSet::new(), open: 0, closed: 0 }
    }

    /// Whether an edge with this list of uses is open. With an empty list, a `kind` of way that is
    /// no road counts as its one use.
    pub(super) fn admit(&mut self, list: &str, kind: &str) -> bool {
        let is_among = |kinds: &str, kind: &str| kinds.split(' ').any(|known| known == kind);
        let is_no_road = |kind: String| {
            is_among(NO_ROADS, &kind) || self.are_cars && is_among(NO_CAR_ROADS, &kind)
        };
        let mut uses: Vec<_> = split(list).collect();
        if uses.is_empty() && split(kind).all(is_no_road) {
            uses.extend(split(kind));
        }
        let is_open = uses.is_empty() || uses.iter().any(|name| self.ours.contains(name));
        self.seen.extend(uses);
        *(if is_open { &mut self.open } else { &mut self.closed }) += 1;
        is_open
    }

    pub(super) fn conclude(self, file: &str, facts: &mut Reading, notes: &mut Notes) -> Result<()> {
        let list = |ours: bool| {
            let names = self.seen.iter().filter(|name| self.ours.contains(*name) == ours);
            names
                .take(MOST_USES_SHOWN)
                .map(|name| format!("{name:?}"))
                .collect::<Vec<_>>()
                .join(", ")
        };
        if self.open == 0 {
            return Err(Error::new(
                format!(
                    "{file} has no edge that is open to the fleet; its uses are {}",
                    list(false)
                ),
                "set `network.modes` to a list of those that stand for the fleet's vehicles",
            ));
        }
        for (topic, names) in [("uses driven", list(true)), ("uses not driven", list(false))] {
            if !names.is_empty() {
                facts.add(topic, names);
            }
        }
        notes.dropped("edges closed to the fleet", self.closed);
        Ok(())
    }
}

fn split(list: &str) -> impl Iterator<Item = String> {
    let names = list.split(|c: char| !c.is_alphanumeric() && !"_-+".contains(c));
    names.filter(|name| !name.is_empty()).map(plain).filter(|name| name != "nan")
}

/// In lower case, and without the full-width letters of East Asian keyboards.
fn plain(name: &str) -> String {
    name.to_lowercase().chars().map(|c| narrow(c).unwrap_or(c)).collect()
}
