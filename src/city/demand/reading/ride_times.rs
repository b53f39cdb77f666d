//! How long the rides of a trip file took, and whether the speeds that follow are believable.

use super::columns::{Field, usual};
use super::time_units::{Ground, TimeUnit};
use super::times::Times;
use crate::demand::clock::DAY;
use crate::demand::settings::DemandSettings;
use crate::error::{Error, Result};
use crate::input::{Column, DateOrder, Moment, Reading, Row, Table};
use crate::units::Time;

/// A median outside this, in a straight line, means a wrong unit.
const BELIEVABLE_KM_PER_H: std::ops::Range<f64> = 1.0..150.0;
const UNIT_KEY: &str = "demand.ride_time_unit";

#[derive(Clone, Copy, Debug)]
pub(crate) enum RideColumns {
    Duration(Column, TimeUnit, Ground),
    /// With no pickup, the ride starts at the trip's time.
    Between {
        pickup: Option<Column>,
        dropoff: Column,
    },
}

impl RideColumns {
    /// Takes a duration of a stated unit before a drop-off time, and that before any duration.
    pub(super) fn find(table: &Table, settings: &DemandSettings) -> Result<Option<Self>> {
        let given = &settings.columns;
        let duration = |column| {
            let set = settings.ride_time_unit.map(|unit| (unit, Ground::Set));
            let named =
                TimeUnit::in_heading(table.heading(column)).map(|unit| (unit, Ground::Heading));
            let (unit, ground) = set.or(named).unwrap_or((TimeUnit::Seconds, Ground::Assumed));
            Self::Duration(column, unit, ground)
        };
        let stated = || match Field::RideTime.find(table, given)? {
            None if given.ride_time.is_none() => usual(table, ("trip", "seconds minutes")),
            found => Ok(found),
        };
        if (Field::RideTime.is_mapped(given) || !Field::DropoffTime.is_mapped(given))
            && let Some(column) = stated()?
        {
            return Ok(Some(duration(column)));
        }
        if let Some(dropoff) = Field::DropoffTime.find(table, given)? {
            return Ok(Some(Self::Between {
                pickup: Field::PickupTime.find(table, given)?,
                dropoff,
            }));
        }
        let bare = ("trip_time trip_duration ride_time travel_time trav_time duration", "_");
        Ok(if given.ride_time.is_none() { usual(table, bare)?.map(duration) } else { None })
    }

    /// When the ride of a trip at `time` began and how long it took, if the row says so.
    pub(super) fn of(self, row: Row, times: &Times, time: Moment) -> Option<(Moment, Time)> {
        let (begin, duration) = match self {
            Self::Duration(column, unit, _) => {
                let as_clock = || {
                    Moment::parse(row.text(column), DateOrder::DayFirst)
                        .filter(|m| m.date.is_none())?
                        .clock
                };
                let seconds = row.try_number(column).ok()?.and_then(|number| unit.seconds(number));
                (time, seconds.map(Time::from_seconds).or_else(as_clock)?)
            }
            Self::Between { pickup, dropoff } => {
                let begin =
                    pickup.map_or(Some(time), |pickup| times.after(row, pickup, time).ok()?)?;
                (begin, times.after(row, dropoff, begin).ok()??.instant() - begin.instant())
            }
        };
        (Time(1)..=DAY.times(40)).contains(&duration).then_some((begin, duration))
    }

    /// Adds the unit and the median of `speeds`, in km/h. Gives a doubt if that is unbelievable.
    pub(super) fn describe(
        self,
        table: &Table,
        mut speeds: Vec<f64>,
        reading: &mut Reading,
    ) -> Option<Doubt> {
        let (source, key) = match self {
            Self::Duration(column, unit, ground) => {
                let is_clock = table.rows().take(100).any(|row| row.text(column).contains(':'));
                let unit = if is_clock {
                    "hours, minutes and seconds".to_owned()
                } else {
                    ground.explain(unit, UNIT_KEY)
                };
                reading.add("ride times", unit);
                (table.heading(column), UNIT_KEY)
            }
            Self::Between { dropoff, .. } => (table.heading(dropoff), "demand.time_unit"),
        };
        speeds.sort_by(f64::total_cmp);
        let median = *speeds.get(speeds.len() / 2)?;
        let speed = format!("{median:.1} km/h in a straight line, by `{source}`");
        reading.add("median speed", &speed);
        let likely = match median {
            _ if BELIEVABLE_KM_PER_H.contains(&median) => return None,
            ..1.0 => "milliseconds",
            ..9000.0 => "minutes",
            _ => "hours",
        };
        Some(Doubt {
            cause: format!("the rides of {} have a median speed of {speed}", table.name()),
            remedy: format!(
                "check the places; if the times are in {likely}, set `{key}` to \"{likely}\""
            ),
        })
    }
}

/// A contradiction, which is an error where results rest on it and a note elsewhere.
#[derive(Debug)]
pub(crate) struct Doubt {
    cause: String,
    remedy: String,
}

impl Doubt {
    pub(super) fn error(&self) -> Error {
        Error::new(&self.cause, &self.remedy)
    }

    pub(super) fn note(&self) -> String {
        format!("{}: {}", self.cause, self.remedy)
    }
}
