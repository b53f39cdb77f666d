//! What the General Modeling Network Specification (GMNS) adds to a pair of tables: `config.csv` with
//! their units, and `use_group.csv`.

use std::path::PathBuf;

use super::units::Unit;
use crate::error::Result;
use crate::input::Table;
use crate::network::NetworkSettings;
use crate::network::settings::{LengthUnit, SpeedUnit};

const CONFIG: &str = "config.csv";
const USE_GROUPS: &str = "use_group.csv";

#[derive(Default)]
pub(super) struct Config {
    pub crs: Option<String>,
    pub length: Option<LengthUnit>,
    pub speed: Option<SpeedUnit>,
    /// Each group of uses, and its members.
    pub groups: Vec<(String, String)>,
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
