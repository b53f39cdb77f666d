//! The column that gives edges their travel times: a time, or a speed.

use super::gmns::Config;
use super::units::{self, Chosen, Evidence, Unit, amount};
use crate::error::Result;
use crate::input::{Column, Row, Table};
use crate::network::NetworkSettings;
use crate::network::settings::{LengthUnit, SpeedUnit, TimeUnit};

pub(super) const TIME: &[&str] = &["travel_time", "edge_tt", "free_flow_time", "duration", "time"];
pub(super) const SPEED: &[&str] = &["free_speed", "free_flow_speed", "speed"];

#[derive(Clone, Copy)]
pub(super) enum Timing {
    Time(Column, Chosen<TimeUnit>),
    Speed(Column, Chosen<SpeedUnit>),
}

impl Timing {
    pub(super) fn find(
        table: &Table,
        settings: &NetworkSettings,
        config: &Config,
    ) -> Result<Option<Self>> {
        if let Some((column, unit)) = units::find(table, TIME)? {
            return Ok(Some(Self::Time(column, Chosen::first(settings.time_unit, unit, None))));
        }
        let chosen = |unit| Chosen::first(settings.speed_unit, unit, config.speed);
        if let Some((column, unit)) = units::find(table, SPEED)? {
            return Ok(Some(Self::Speed(column, chosen(unit))));
        }
        // pgRouting's plain `cost` may be in any unit.
        let seconds = Chosen::first(None, Some(TimeUnit::Seconds), None);
        Ok(table.column(&["cost_s"])?.map(|column| Self::Time(column, seconds)))
    }

    pub(super) fn column(self) -> Column {
        let (Self::Time(column, _) | Self::Speed(column, _)) = self;
        column
    }

    /// The same in another column.
    pub(super) fn in_column(self, column: Column) -> Self {
        match self {
            Self::Time(_, chosen) => Self::Time(column, chosen),
            Self::Speed(_, chosen) => Self::Speed(column, chosen),
        }
    }

    pub(super) fn seconds(self, row: Row, metres: f64) -> Result<f64> {
        match self {
            Self::Time(column, chosen) => amount(row, column, chosen.unit),
            Self::Speed(column, chosen) => match row.number(column)? {
                speed if speed > 0.0 => Ok(metres / (speed * chosen.unit.size())),
                _ => Err(row.unfit(column, "a speed above 0")),
            },
        }
    }
}

/// `None` if the times are all in `network.times`.
pub(super) fn of_edge_table(
    table: &Table,
    settings: &NetworkSettings,
    config: &Config,
    length: Option<(Column, Chosen<LengthUnit>)>,
) -> Result<Option<Timing>> {
    let is_imperial = length
        .is_some_and(|(_, chosen)| matches!(chosen.unit, LengthUnit::Feet | LengthUnit::Miles));
    match Timing::find(table, settings, config)? {
        Some(Timing::Speed(column, Chosen { by: by @ Evidence::Assumption, .. }))
            if is_imperial =>
        {
            Ok(Some(Timing::Speed(column, Chosen { unit: SpeedUnit::MilesPerHour, by })))
        }
        None if settings.times.is_none() => Err(table.lacks(
            "travel times",
            "add `duration_s` in seconds or a `free_speed`, or set `network.speed_m_per_s`; for a \
             column for each period, set `network.times` to this table",
        )),
        found => Ok(found),
    }
}
