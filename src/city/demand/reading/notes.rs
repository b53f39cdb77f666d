//! What a reader of the results should know about a demand file, though it does not stop the run.

use std::collections::BTreeSet;

use chrono::{Datelike, Weekday};

use super::end_columns::sample;
use super::ends::Ends;
use super::selection::Selection;
use super::snapping::Snapper;
use super::trip_columns::UsableRow;
use crate::demand::report::{Cause, Ledger};
use crate::demand::settings::DemandSettings;
use crate::input::{Table, same_name};

/// The steps to which publishers round times, in seconds.
const ROUNDINGS: [i64; 6] = [3600, 1800, 900, 600, 300, 60];
/// A day of minutes, with the small hours of the next.
const MINUTES_OF_A_DAY: f64 = 30.0 * 60.0;

pub(super) fn on_trips(
    file: &Selection,
    rows: &[UsableRow],
    ledger: &Ledger,
    settings: &DemandSettings,
) -> Vec<String> {
    let count = |holds: &dyn Fn(&UsableRow) -> bool| {
        Some(rows.iter().filter(|row| holds(row)).count()).filter(|&count| count > 0)
    };
    let notes = [
        strays(file, ledger),
        early_start(file, rows),
        count(&|row| file.columns.waits_for_ever(row.row))
            .map(|rows| format!("a pickup window with no end lasts `service.max_wait_s`, in {rows} of the rows")),
        count(&|row| row.seats.is_none()).map(|rows| format!("an unknown or zero passenger count takes one seat, in {rows} of the rows")),
        count(&|row| file.times.is_doubtful(row.row, row.timing.asked))
            .map(|rows| format!("the hour that repeats as summer time ends is taken as the first, in {rows} of the rows")),
        minutes(file),
        summer_time(rows),
        rounding(rows).filter(|_| settings.spread_s == 0.0 && settings.scale.is_none() && settings.scale_to.is_none()),
        modes(file, rows).filter(|_| settings.modes.is_empty()),
        weights(file).filter(|_| settings.columns.weight.is_none()),
        file.table.overlooked("passenger rider persons party seats pax groupsize", "to give parties their seats, name it in `demand.columns.passengers`")
            .filter(|_| file.columns.passengers.is_none() && settings.passenger_counts && settings.columns.passengers.is_none()),
        file.table.overlooked("cancel status noshow", "every row becomes a request, so leave out those that are none, or name `demand.columns.cancel_time` or `demand.columns.no_show`"),
        file.table.overlooked("maxwait deadline latest earliestdrop earliestarriv deliverytimewindow maxdetour maxride longestride wheelchair", "name it in `demand.columns`, as `latest_pickup`, `earliest_dropoff`, `latest_dropoff`, `longest_ride` or `wheelchairs`"),
    ];
    notes.into_iter().flatten().collect()
}

fn strays(file: &Selection, ledger: &Ledger) -> Option<String> {
    let rows = *ledger.report().unusable.get(&Cause::StrayDate)?;
    let first = ledger
        .first_line(Cause::StrayDate)
        .map(|line| format!(", first on {} {line}", file.table.row_word()));
    Some(format!(
        "stray dates outside the time span are left out, in {rows} of the rows{}; to choose the range yourself, set `demand.start` and `demand.duration_s`",
        first.unwrap_or_default()
    ))
}

fn early_start(file: &Selection, rows: &[UsableRow]) -> Option<String> {
    let crowd = file.period.late_crowd?;
    let first = rows.iter().min_by_key(|row| row.timing.asked.instant())?;
    (first.timing.open.instant() < crowd.instant()).then(|| {
        format!(
            "the trip on {} {}, at {}, sets the start, long before most others; to begin with those, set `demand.start` to \"{crowd}\"",
            file.table.row_word(),
            first.row.line(),
            first.timing.asked
        )
    })
}

fn minutes(file: &Selection) -> Option<String> {
    let last = file.period.span?.1.clock?.seconds();
    (file.times.is_unit_assumed() && last <= MINUTES_OF_A_DAY).then(|| {
        format!("the times end at {last} and are taken for seconds; if they are minutes or hours of a day, set `demand.time_unit`")
    })
}

/// Clocks go forward in the small hours of a Sunday in spring, north or south.
fn summer_time(rows: &[UsableRow]) -> Option<String> {
    let local = rows.iter().map(|row| row.timing.asked).filter(|time| time.offset.is_none());
    let hours = local.filter_map(|time| Some((time.date?, time.clock?.0 / 3_600_000)));
    let hours: BTreeSet<_> = hours
        .filter(|(date, hour)| {
            *hour < 5 && date.weekday() == Weekday::Sun && [3, 9, 10].contains(&date.month())
        })
        .collect();
    let (date, hour) = hours.iter().find(|&&(date, hour)| {
        !hours.contains(&(date, hour + 1)) && hours.contains(&(date, hour + 2))
    })?;
    Some(format!(
        "{date} has no trip in the hour from {}:00; if the clocks skipped it, set `demand.time_zone`",
        hour + 1
    ))
}

/// Names the longest step that nine times in ten are multiples of, if trips share those times.
fn rounding(rows: &[UsableRow]) -> Option<String> {
    let clock = |row: &UsableRow| row.timing.open.clock.unwrap_or_default().0;
    let is_rounded = |step: &i64| {
        10 * rows.iter().filter(|row| clock(row) % (step * 1000) == 0).count() >= 9 * rows.len()
    };
    let step = ROUNDINGS.into_iter().find(is_rounded)?;
    let bursts = rows.iter().map(|row| row.timing.open.instant()).collect::<BTreeSet<_>>().len();
    let trips: f64 = rows.iter().map(|row| row.count).sum();
    (trips >= 10.0 && trips >= 2.0 * bursts as f64).then(|| {
        format!(
            "the times are rounded to {} min, so trips come in bursts, which can change the results greatly; to spread them by seed, set `demand.spread_s` to {step}",
            step / 60
        )
    })
}

fn modes(file: &Selection, rows: &[UsableRow]) -> Option<String> {
    let column = file.columns.mode?;
    let modes: BTreeSet<_> = rows.iter().map(|row| row.row.text(column)).collect();
    let some: Vec<_> =
        modes.iter().take(8).map(|mode| format!("{:?}", format!("{mode:.30}"))).collect();
    (modes.len() > 1).then(|| {
        format!(
            "trips of every mode become requests ({}); to choose, set `demand.modes`",
            some.join(", ")
        )
    })
}

fn weights(file: &Selection) -> Option<String> {
    let mut headings = file.table.columns().map(|column| file.table.heading(column));
    let heading = headings
        .find(|heading| ["weight", "demand", "n"].iter().any(|name| same_name(name, heading)))?;
    file.columns.count.is_none().then(|| {
        format!("each row is one trip; if column `{heading}` counts trips, name it in `demand.columns.weight`")
    })
}

/// Zones may fit the network badly, and ids under a plain heading may be of zones all the same.
pub(super) fn on_places(
    table: &Table,
    ends: &Ends,
    settings: &DemandSettings,
    snapper: &Snapper,
) -> Option<String> {
    if let Some(zones) = &ends.zones {
        return zones.note();
    } else if settings.zones.is_some() {
        return Some("`demand.zones` is not used, as the places are coordinates".to_owned());
    }
    let columns = ends.node_columns();
    let ids: BTreeSet<_> =
        sample(table).flat_map(|row| columns.iter().map(move |&column| row.text(column))).collect();
    let unknown = ids.iter().filter(|id| snapper.built.names.locate(id).is_none()).count();
    let highest =
        ids.iter().map(|id| id.parse::<f64>().unwrap_or(f64::INFINITY)).fold(0.0, f64::max);
    let sources = snapper.built.network.source_count();
    let sign = if ids.len() < 4 || settings.node_ids {
        return None;
    } else if 4 * unknown > ids.len() {
        "many of them are not in the network".to_owned()
    } else if sources > 200 && 5.0 * highest < sources as f64 {
        format!("they only reach about {highest}, and there are {sources} sources")
    } else {
        return None;
    };
    Some(format!("the ids are taken for nodes, but {sign}; if they are zones, set `demand.zones`"))
}
