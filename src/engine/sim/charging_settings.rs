//! The `[charging]` section of a pipeline, and the stations that it gives.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::demand::{DemandSettings, Sites};
use crate::error::{Result, ensure_within};
use crate::input::{Column, Reading, Row, Table};
use crate::network::{Built, Charger};
use crate::units::NodeId;

const NAME: &[&str] = &["station_name", "name", "station_id", "station", "charger_id", "id"];
const PLUGS: &[&str] =
    &["plugs", "plug_count", "num_plugs", "connectors", "sockets", "ports", "chargers", "capacity"];
const POWER: &[&str] = &["power_kw", "plug_power_kw", "max_power_kw", "kw", "power", "plug_power"];
/// Parts of the names of columns that a user may expect to count.
const TELLING: &str = "plug power kw watt socket connector port count number open clos";
const PLUG_COUNTS: RangeInclusive<f64> = 0.0..=10_000.0;
const POWERS_KW: RangeInclusive<f64> = 0.1..=2000.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ChargingSettings {
    pub stations: Option<Sites>,
    /// Of a station whose row gives none.
    pub plugs: u32,
    pub power_kw: f64,
    pub cost_per_plug_day: f64,
    /// The name of the repositioner that sends vehicles to charge.
    pub rule: String,
}

impl Default for ChargingSettings {
    fn default() -> Self {
        let rule = "charge".to_owned();
        Self { stations: None, plugs: 2, power_kw: 50.0, cost_per_plug_day: 0.0, rule }
    }
}

impl ChargingSettings {
    pub(super) fn validate(&self) -> Result<()> {
        ensure_within("charging.plugs", self.plugs.into(), PLUG_COUNTS)?;
        ensure_within("charging.power_kw", self.power_kw, POWERS_KW)?;
        ensure_within("charging.cost_per_plug_day", self.cost_per_plug_day, 0.0..=1e9)
    }

    /// Those that have a plug.
    pub(super) fn chargers(
        &self,
        built: &Built,
        demand: &DemandSettings,
        readings: &mut Vec<Reading>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Charger>> {
        let Some(sites) = &self.stations else { return Ok(Vec::new()) };
        let (nodes, table) = sites.locate("charging.stations", built, demand)?;
        let usual = |&node: &NodeId| Charger::new(node, None, self.plugs, self.power_kw);
        let mut all: Vec<_> = nodes.iter().map(usual).collect();
        if let Some(table) = &table {
            complete(&mut all, table)?;
            notes.extend(
                table.overlooked(TELLING, "the columns that count are `plugs` and `power_kw`"),
            );
        }
        all.retain(|charger| charger.plugs > 0);
        let (listed, all) = (all.len(), joined(all));
        notes.extend((all.len() < listed).then(|| {
            format!("the {listed} charging stations are at {} sources; those of one source share a queue, at their plugs' mean power", all.len())
        }));
        readings.extend(table.map(|table| {
            let (mut reading, plugs) = (table.reading(), all.iter().map(|it| u64::from(it.plugs)));
            reading.add("stations", format!("{}, with {} plugs", all.len(), plugs.sum::<u64>()));
            reading
        }));
        Ok(all)
    }
}

/// With what each one's row says.
fn complete(all: &mut [Charger], table: &Table) -> Result<()> {
    let (name, plugs, power) = (table.column(NAME)?, table.column(PLUGS)?, table.column(POWER)?);
    for (charger, row) in all.iter_mut().zip(table.rows()) {
        let given = |column: Option<Column>| column.filter(|&column| !row.is_blank(column));
        charger.name = given(name).map(|name| row.text(name).to_owned());
        if let Some(plugs) = given(plugs) {
            let fits = |count: f64| count.fract() == 0.0 && PLUG_COUNTS.contains(&count);
            charger.plugs = number(row, plugs, fits, "a number of plugs from 0 to 10000")? as u32;
        }
        if let Some(power) = given(power) {
            let fits = |kw: f64| POWERS_KW.contains(&kw);
            charger.power_kw = number(row, power, fits, "a power from 0.1 to 2000 kW")?;
        }
    }
    Ok(())
}

fn number(row: Row, column: Column, fits: impl Fn(f64) -> bool, wanted: &str) -> Result<f64> {
    row.try_number(column)?.filter(|&value| fits(value)).ok_or_else(|| row.unfit(column, wanted))
}

/// One for each source.
fn joined(all: Vec<Charger>) -> Vec<Charger> {
    let mut by_node = BTreeMap::<NodeId, Charger>::new();
    for charger in all {
        let (plugs, power_kw) = (charger.plugs, charger.power_kw);
        let join = |first: &mut Charger| {
            first.plugs = first.plugs.saturating_add(plugs);
            first.power_kw +=
                (power_kw - first.power_kw) * f64::from(plugs) / f64::from(first.plugs);
        };
        by_node.entry(charger.node).and_modify(join).or_insert(charger);
    }
    by_node.into_values().collect()
}
