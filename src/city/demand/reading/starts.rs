//! The sources of things that stand somewhere, such as vehicles.

use super::columns::usual;
use super::end_columns::EndColumns;
use super::ends::Ends;
use super::snapping::Snapper;
use crate::demand::areas::Place;
use crate::demand::report::Cause;
use crate::demand::settings::DemandSettings;
use crate::error::Result;
use crate::input::{Row, Table};
use crate::network::Built;
use crate::units::NodeId;

const START: &str = "start initial home depot _ station stop";
const MOST_NAMED: usize = 10;

/// One for each of `rows`, none of which overflows. A row gives the id of a node or a link, a point, or coordinates: in
/// degrees, in the network's system, or in that of `demand.crs`.
pub fn start_sources(
    table: &Table,
    rows: &[Row],
    built: &Built,
    demand: &DemandSettings,
) -> Result<Vec<NodeId>> {
    located(table, rows, built, demand, false)
}

/// Likewise, but without those that are too far from any source, unless all are.
pub(crate) fn sources_nearby(
    table: &Table,
    rows: &[Row],
    built: &Built,
    demand: &DemandSettings,
) -> Result<Vec<NodeId>> {
    located(table, rows, built, demand, true)
}

fn located(
    table: &Table,
    rows: &[Row],
    built: &Built,
    demand: &DemandSettings,
    may_be_far: bool,
) -> Result<Vec<NodeId>> {
    let columns = match usual(table, (START, "node node_id node_index point geometry wkt"))? {
        Some(column) => Some(EndColumns::Single(column)),
        None => {
            let x = usual(table, (START, "lon longitude lng x"))?;
            match x.zip(usual(table, (START, "lat latitude y"))?) {
                Some((x, y)) => Some(EndColumns::Pair { x, y }),
                None => usual(table, (START, "link link_id"))?.map(EndColumns::Single),
            }
        }
    };
    let columns = columns
        .ok_or_else(|| table.lacks("places", "add `lon` and `lat`, or a `node` or `start_node`"))?;
    let snapper = Snapper::new(built, demand.snap_m);
    let read_in = |crs| {
        let settings = DemandSettings { crs, ..DemandSettings::default() };
        sources(
            &Ends::new(table, [columns; 2], &settings, &snapper)?,
            rows,
            columns,
            demand.snap_m,
            may_be_far,
        )
    };
    read_in(None).or_else(|error| {
        if demand.crs.is_some() { read_in(demand.crs.clone()) } else { Err(error) }
    })
}

fn sources(
    ends: &Ends,
    rows: &[Row],
    columns: EndColumns,
    snap_m: f64,
    may_be_far: bool,
) -> Result<Vec<NodeId>> {
    let (mut sources, mut faults) = (Vec::new(), Vec::new());
    for &row in rows {
        match ends.place(row, 0, Cause::OriginTooFar)? {
            Ok(Place::Source(source)) => sources.push(source),
            other => faults.push((row, other.err().unwrap_or(Cause::OriginTooFar))),
        }
    }
    faults.retain(|&(_, cause)| !may_be_far || sources.is_empty() || cause != Cause::OriginTooFar);
    let Some(&(first, cause)) = faults.first() else { return Ok(sources) };
    let explain = |(row, cause): (Row, Cause)| match cause {
        Cause::OriginTooFar => format!(
            "the place at {} is over {snap_m} m from any source",
            row.quote(columns.first())
        ),
        _ => format!("{}: {}", row.quote(columns.first()), cause.explain().0),
    };
    let mut text = explain((first, cause));
    for &(row, cause) in faults[1..].iter().take(MOST_NAMED) {
        text += &format!("\n  line {}: {}", row.line(), explain((row, cause)));
    }
    if let Some(rest) = faults.get(MOST_NAMED + 1..).filter(|rest| !rest.is_empty()) {
        let lines: Vec<_> = rest.iter().map(|(row, _)| row.line().to_string()).collect();
        text += &format!("\n  and {} more, on lines {:.400}", rest.len(), lines.join(", "));
    }
    Err(first.error(
        text,
        match cause {
            Cause::OriginTooFar => {
                "check that the map covers them, check `demand.crs`, or raise `demand.snap_m`"
            }
            _ => "correct those rows",
        },
    ))
}
