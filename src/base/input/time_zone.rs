//! Time zones, by name or by their offset from UTC.

use std::fmt;

use chrono::{DateTime, Offset, TimeZone as _};
use chrono_tz::{TZ_VARIANTS, Tz};

use super::numbers::digits;
use crate::units::Time;

/// With their hours ahead of UTC. CST, IST and BST each stand for several zones.
const ABBREVIATIONS: [(&str, i64); 12] = [
    ("WET", 0),
    ("WEST", 1),
    ("CET", 1),
    ("CEST", 2),
    ("EET", 2),
    ("EEST", 3),
    ("EST", -5),
    ("EDT", -4),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeZone {
    Named(Tz),
    Fixed(Time),
}

impl TimeZone {
    /// Reads "America/New_York", in any case, or "+01:00".
    pub fn parse(text: &str) -> Option<Self> {
        let name = text.trim().replace(' ', "_");
        let in_any_case =
            || TZ_VARIANTS.into_iter().find(|tz| tz.name().eq_ignore_ascii_case(&name));
        let named = name.parse().ok().or_else(in_any_case).map(Self::Named);
        named.or_else(|| parse_offset(&name.to_ascii_uppercase()).map(Self::Fixed))
    }

    /// Parts "08:15 Europe/Paris" or "08:15+01:00[Europe/Paris]" into the time and the zone.
    pub(super) fn split_off(text: &str) -> Option<(&str, Self)> {
        if !text.ends_with(|c: char| c == ']' || c.is_ascii_lowercase()) {
            return None;
        }
        let (time, name) = text.trim_end_matches(']').rsplit_once([' ', '['])?;
        let zone = name.parse().ok().filter(|_| name.contains('/') && !time.contains('['))?;
        Some((time.trim_end(), Self::Named(zone)))
    }

    /// A zone whose clocks were so far ahead of UTC at each of these instants, if there is one.
    pub fn with_offsets(seen: &[(Time, Time)]) -> Option<Self> {
        let fits = |zone: &Self| {
            seen.iter().all(|&(instant, offset)| zone.offset_at(instant) == Some(offset))
        };
        TZ_VARIANTS.into_iter().map(Self::Named).find(fits)
    }

    /// The instants at which its clocks change in so many `days` after `from`, each with how far
    /// they go forward.
    pub fn changes(self, from: Time, days: u32) -> Vec<(Time, Time)> {
        let on_day = |day| {
            let (mut before, mut after) =
                (from + hours(24).times(day), from + hours(24).times(day + 1));
            let (old, new) = (self.offset_at(before)?, self.offset_at(after)?);
            (old != new).then_some(())?;
            while after - before > Time(1) {
                let middle = Time(before.0.midpoint(after.0));
                *(if self.offset_at(middle)? == old { &mut before } else { &mut after }) = middle;
            }
            Some((after, new - old))
        };
        (0..days).filter_map(on_day).collect()
    }

    /// How far its clocks are ahead of UTC at an instant.
    pub(super) fn offset_at(self, instant: Time) -> Option<Time> {
        let utc = DateTime::from_timestamp_millis(instant.0)?.naive_utc();
        Some(match self {
            Self::Named(tz) => ahead(tz.offset_from_utc_datetime(&utc)),
            Self::Fixed(offset) => offset,
        })
    }

    /// Its offsets when its clocks first and last showed a time, if they ever did.
    pub(super) fn offsets_showing(self, shown: Time) -> Option<(Time, Time)> {
        let local = DateTime::from_timestamp_millis(shown.0)?.naive_utc();
        match self {
            Self::Named(tz) => {
                let offsets = tz.offset_from_local_datetime(&local).map(ahead);
                offsets.earliest().zip(offsets.latest())
            }
            Self::Fixed(offset) => Some((offset, offset)),
        }
    }
}

fn ahead(offset: impl Offset) -> Time {
    Time(i64::from(offset.fix().local_minus_utc()) * 1000)
}

pub(super) fn hours(count: i64) -> Time {
    Time(count * 3_600_000)
}

impl fmt::Display for TimeZone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(tz) => f.write_str(tz.name()),
            Self::Fixed(offset) => write!(f, "UTC{:+}", offset.seconds() / 3600.0),
        }
    }
}

/// Reads upper case only.
pub(super) fn parse_offset(zone: &str) -> Option<Time> {
    if let Some(&(_, ahead)) = ABBREVIATIONS.iter().find(|entry| entry.0 == zone) {
        return Some(hours(ahead));
    }
    let signed = ["UTC", "GMT", "Z"].iter().find_map(|utc| zone.strip_prefix(utc)).unwrap_or(zone);
    if signed.is_empty() {
        return (!zone.is_empty()).then_some(Time::ZERO);
    }
    let amount = signed.strip_prefix(['+', '-'])?;
    let (hour, minute) = match amount.split_once(':') {
        Some(parts) => parts,
        None if amount.len() == 4 => amount.split_at_checked(2)?,
        None => (amount, "0"),
    };
    let size = Time(i64::from(digits(hour, 2)? * 60 + digits(minute, 2)?) * 60_000);
    (size <= hours(14)).then_some(if signed.starts_with('-') { -size } else { size })
}
