//! The units of an edge table, and the names that they go by in settings, headings and `config.csv`.

use crate::error::Result;
use crate::input::{Column, Row, Table, letters};
use crate::network::settings::{LengthUnit, SpeedUnit, TimeUnit};

/// In a table with several lengths or times, these come first.
const PREFERRED: [&str; 8] = [
    "length_m",
    "distance_m",
    "distance",
    "length",
    "duration_s",
    "travel_time_s",
    "travel_time",
    "time_s",
];

pub(super) trait Unit: Copy + PartialEq + 'static {
    /// The setting that names it.
    const KEY: &'static str;
    /// The one that is assumed comes first.
    const ALL: &'static [Self];

    /// Its size in metres, seconds or metres a second, and its names, the setting's first.
    fn definition(self) -> (f64, &'static [&'static str]);

    fn size(self) -> f64 {
        self.definition().0
    }

    fn name(self) -> &'static str {
        self.definition().1[0]
    }

    fn named(text: &str) -> Option<Self> {
        let text = letters(text);
        let is_it = |unit: &Self| unit.definition().1.iter().any(|name| letters(name) == text);
        Self::ALL.iter().copied().find(is_it)
    }
}

impl Unit for LengthUnit {
    const KEY: &'static str = "network.length_unit";
    const ALL: &'static [Self] = &[Self::Metres, Self::Kilometres, Self::Feet, Self::Miles];

    fn definition(self) -> (f64, &'static [&'static str]) {
        match self {
            Self::Metres => (1.0, &["metres", "m", "metre", "meter", "meters"]),
            Self::Kilometres => {
                (1000.0, &["kilometres", "km", "kilometre", "kilometer", "kilometers"])
            }
            Self::Feet => (0.3048, &["feet", "ft", "foot"]),
            Self::Miles => (1609.344, &["miles", "mi", "mile"]),
        }
    }
}

impl Unit for TimeUnit {
    const KEY: &'static str = "network.time_unit";
    const ALL: &'static [Self] = &[Self::Seconds, Self::Minutes, Self::Hours, Self::Milliseconds];

    fn definition(self) -> (f64, &'static [&'static str]) {
        match self {
            Self::Seconds => (1.0, &["seconds", "s", "sec", "secs"]),
            Self::Minutes => (60.0, &["minutes", "min", "mins"]),
            Self::Hours => (3600.0, &["hours", "h", "hr", "hrs"]),
            Self::Milliseconds => (0.001, &["milliseconds", "ms"]),
        }
    }
}

impl Unit for SpeedUnit {
    const KEY: &'static str = "network.speed_unit";
    const ALL: &'static [Self] =
        &[Self::KilometresPerHour, Self::MilesPerHour, Self::MetresPerSecond];

    fn definition(self) -> (f64, &'static [&'static str]) {
        match self {
            Self::KilometresPerHour => (1.0 / 3.6, &["km/h", "kph", "kmph", "km per h", "km/hr"]),
            Self::MilesPerHour => (0.447_04, &["mph", "mi/h", "miles per hour"]),
            Self::MetresPerSecond => (1.0, &["m/s", "mps", "m per s"]),
        }
    }
}

/// A unit, and what says so.
#[derive(Clone, Copy)]
pub(super) struct Chosen<U> {
    pub unit: U,
    pub by: Evidence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    Setting,
    Heading,
    Config,
    /// The file's format has no other unit.
    Format,
    Assumption,
}

impl<U: Unit> Chosen<U> {
    pub(super) fn first(setting: Option<U>, heading: Option<U>, config: Option<U>) -> Self {
        let stated = [
            (setting, Evidence::Setting),
            (heading, Evidence::Heading),
            (config, Evidence::Config),
        ];
        let stated = stated.into_iter().find_map(|(unit, by)| Some(Self { unit: unit?, by }));
        stated.unwrap_or(Self { unit: U::ALL[0], by: Evidence::Assumption })
    }

    pub(super) fn describe(self) -> String {
        let name = self.unit.name();
        match self.by {
            Evidence::Setting => format!("{name}, as `{}` says", U::KEY),
            Evidence::Heading => format!("{name}, as the heading says"),
            Evidence::Config => format!("{name}, as config.csv says"),
            Evidence::Format => name.to_owned(),
            Evidence::Assumption => format!("{name}, assumed (`{}` sets another)", U::KEY),
        }
    }
}

/// The column under the first of `stems` that the header has, and the unit that follows it, as in
/// `length_km`.
pub(super) fn find<U: Unit>(table: &Table, stems: &[&str]) -> Result<Option<(Column, Option<U>)>> {
    let mut headings = Vec::new();
    for stem in stems {
        headings.push(((*stem).to_owned(), None));
        for &unit in U::ALL {
            let names = unit.definition().1.iter();
            let forms =
                names.flat_map(|name| [format!("{stem}_{name}"), format!("{stem}_in_{name}")]);
            headings.extend(forms.map(|heading| (heading, Some(unit))));
        }
    }
    headings.sort_by_key(|(heading, _)| {
        PREFERRED.iter().position(|name| name == heading).unwrap_or(usize::MAX)
    });
    for (heading, unit) in headings {
        if let Some(column) = table.column(&[&heading])? {
            return Ok(Some((column, unit)));
        }
    }
    Ok(None)
}

/// A cell in metres or seconds.
pub(super) fn amount(row: Row, column: Column, unit: impl Unit) -> Result<f64> {
    match row.number(column)? {
        value if value >= 0.0 => Ok(value * unit.size()),
        _ => Err(row.unfit(column, "0 or more")),
    }
}
