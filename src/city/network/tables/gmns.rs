//! What the General Modeling Network Specification (GMNS) adds to a pair of tables: `config.csv` with
//! their units, and the uses that each link is open to.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::units::Unit;
use crate::error::{Error, Result};
use crate::input::{Reading, Table};
use crate::network::NetworkSettings;
use crate::network::report::Notes;
use crate::network::settings::{LengthUnit, SpeedUnit};

const CONFIG: &str = "config.csv";
const USE_GROUPS: &str = "use_group.csv";
const CAR_USES: [&str; 7] = ["all", "auto", "car", "drive", "motor_vehicle", "sov", "taxi"];
const MOST_USES_SHOWN: usize = 12;

#[derive(Default)]
pub(super) struct Config {
    pub crs: Option<String>,
    pub length: Option<LengthUnit>,
    pub speed: Option<SpeedUnit>,
    /// Each group of uses, and its members.
    groups: Vec<(String, String)>,
}

pub(super) fn files(settings: &NetworkSettings) -> impl Iterator<Item = PathBuf> {
    [CONFIG, USE_GROUPS].into_iter().filter_map(|name| beside_edges(settings, name))
}

fn beside_edges(settings: &NetworkSettings, name: &str) -> Option<PathBuf> {
    Some(settings.edges.as_ref()?.with_file_name(name)).filter(|path| path.is_file())
}

impl Config {
    pub(super) fn read(settings: &NetworkSettings) -> Result<Self> {
        let mut config = Self::default();
        // Other programs have a config.csv too, which need not even be a table.
        if let Some(table) = beside_edges(settings, CONFIG).and_then(|path| Table::read(&path).ok())
            && table.column(&["long_length", "short_length", "dataset_name"])?.is_some()
        {
            let row = table.rows().next();
            let crs = row.zip(table.column(&["crs"])?).map(|(row, column)| row.text(column));
            config.crs = crs.filter(|text| !text.is_empty()).map(str::to_owned);
            config.length =
                settings.length_unit.map_or_else(|| unit(&table, "long_length"), |_| Ok(None))?;
            config.speed =
                settings.speed_unit.map_or_else(|| unit(&table, "speed"), |_| Ok(None))?;
        }
        if let Some(path) = beside_edges(settings, USE_GROUPS) {
            let table = Table::read(&path)?;
            let (group, uses) = (table.require(&["use_group"])?, table.require(&["uses"])?);
            let groups =
                table.rows().map(|row| (row.text(group).to_lowercase(), row.text(uses).to_owned()));
            config.groups = groups.collect();
        }
        Ok(config)
    }
}

fn unit<U: Unit>(table: &Table, heading: &str) -> Result<Option<U>> {
    let cell = table.rows().next().zip(table.column(&[heading])?);
    let Some((row, column)) = cell.filter(|(row, column)| !row.text(*column).is_empty()) else {
        return Ok(None);
    };
    U::named(row.text(column)).map(Some).ok_or_else(|| {
        row.error(
            format!("{} is no unit that odtsim knows", row.quote(column)),
            format!("set `{}`", U::KEY),
        )
    })
}

/// Sorts edges into those that the fleet may use and the others.
pub(super) struct Uses {
    ours: BTreeSet<String>,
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
        Self { ours, seen: BTreeSet::new(), open: 0, closed: 0 }
    }

    /// Whether an edge with this list of uses is open. An empty list forbids nothing.
    pub(super) fn admit(&mut self, list: &str) -> bool {
        let uses: Vec<_> = split(list).collect();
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
    let narrow = |c: char| {
        if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c }
    };
    name.to_lowercase().chars().map(narrow).collect()
}
