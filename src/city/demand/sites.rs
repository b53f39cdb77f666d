//! Depots, chargers and stops: places that a pipeline counts, lists or names a table of.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::DemandSettings;
use super::reading::snapping::Snapper;
use super::reading::starts::{sources_nearby, start_sources};
use crate::error::{Error, Result};
use crate::input::{Reading, Row, Table};
use crate::network::{Built, LonLat, Network, Position};
use crate::units::NodeId;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a count, a list of [lon, lat] pairs, or a table's path")]
pub enum Sites {
    Count(u32),
    Listed(Vec<[f64; 2]>),
    File(PathBuf),
}

impl Sites {
    /// The source of each. From a file, also the table, which has a row for each.
    pub fn locate(
        &self,
        key: &str,
        built: &Built,
        demand: &DemandSettings,
    ) -> Result<(Vec<NodeId>, Option<Table>)> {
        let network = &built.network;
        match self {
            &Self::Count(count) if count as usize > network.source_count() => {
                let wanted = format!("at most the network's {} sources", network.source_count());
                Err(Error::setting(key, count, &wanted))
            }
            &Self::Count(count) => {
                Ok((spread(network, &mut network.sources().collect::<Vec<_>>(), count), None))
            }
            Self::Listed(places) => {
                let snapper = Snapper::new(built, demand.snap_m);
                let near = |&[lon, lat]: &[f64; 2]| {
                    snapper.near(LonLat { lon, lat }).ok_or_else(|| {
                        Error::new(
                            format!("[{lon}, {lat}] of `{key}` is over {} m from any source", demand.snap_m),
                            "give the longitude first, in degrees; check that the map covers it, or raise `demand.snap_m`",
                        )
                    })
                };
                Ok((places.iter().map(near).collect::<Result<_>>()?, None))
            }
            Self::File(path) => {
                let table = Table::read(path)?;
                let rows = table.whole_rows("place")?;
                Ok((start_sources(&table, &rows, built, demand)?, Some(table)))
            }
        }
    }

    /// The sources that have a stop, in order. A table may be a GTFS `stops.txt`, and cover more than the map.
    pub fn locate_stops(
        &self,
        built: &Built,
        demand: &DemandSettings,
    ) -> Result<(Vec<NodeId>, Option<Reading>)> {
        let (mut stops, reading) = match self {
            Self::File(path) => listed_stops(&Table::read(path)?, built, demand)?,
            _ => (self.locate("service.stops", built, demand)?.0, None),
        };
        stops.sort_unstable();
        stops.dedup();
        if stops.len() < 2 {
            let cause =
                format!("the stops of `service.stops` are at {} of the sources", stops.len());
            return Err(Error::new(cause, "give two or more that lie apart, or leave it out"));
        }
        Ok((stops, reading))
    }
}

fn listed_stops(
    table: &Table,
    built: &Built,
    demand: &DemandSettings,
) -> Result<(Vec<NodeId>, Option<Reading>)> {
    // In GTFS, the other types are stations, entrances and the like.
    let kind = table.column(&["location_type"])?;
    let is_stop = |row: &Row| {
        kind.is_none_or(|it| row.is_blank(it) || row.try_number(it).is_ok_and(|it| it == Some(0.0)))
    };
    let (rows, others): (Vec<_>, Vec<_>) = table.whole_rows("stop")?.into_iter().partition(is_stop);
    let stops = sources_nearby(table, &rows, built, demand)?;
    let (mut reading, far, others) = (table.reading(), rows.len() - stops.len(), others.len());
    let taken = format!(
        "{}; {far} more lie over {} m from any source, and {others} rows are no stops",
        stops.len(),
        demand.snap_m
    );
    reading.add("stops", taken);
    Ok((stops, Some(reading)))
}

/// Cuts the sources into `count` parts of equal size, each time across the longer side, and takes the
/// middle of each.
fn spread(network: &Network, sources: &mut [NodeId], count: u32) -> Vec<NodeId> {
    let at = |source: &NodeId| network.position(*source);
    let sides: [fn(Position) -> f64; 2] = [|it| it.x, |it| it.y];
    let along = |side: fn(Position) -> f64| sources.iter().map(at).map(side);
    if count <= 1 {
        let [x, y] = sides.map(|side| along(side).sum::<f64>() / sources.len() as f64);
        let away = |source: &NodeId| at(source).squared_distance(Position { x, y });
        let middle = sources.iter().copied().min_by(|a, b| away(a).total_cmp(&away(b)));
        return middle.filter(|_| count == 1).into_iter().collect();
    }
    let [width, height] = sides
        .map(|side| along(side).fold(f64::MIN, f64::max) - along(side).fold(f64::MAX, f64::min));
    let side = sides[usize::from(height > width)];
    sources.sort_by(|a, b| side(at(a)).total_cmp(&side(at(b))));
    let half = count / 2;
    let (first, second) = sources.split_at_mut(sources.len() * half as usize / count as usize);
    [spread(network, first, half), spread(network, second, count - half)].concat()
}

#[cfg(test)]
mod tests {
    use super::{Network, spread};

    #[test]
    fn a_count_of_sites_is_spread_over_the_map() {
        let grid = Network::grid(6, 6, 100.0, 10.0).unwrap();
        let of = |count| {
            let sites = spread(&grid, &mut grid.sources().collect::<Vec<_>>(), count);
            sites.iter().map(|site| site.0).collect::<std::collections::BTreeSet<_>>()
        };
        // The middles of the four blocks of 3 by 3.
        assert_eq!(of(4), [7, 10, 25, 28].into());
        (0..=36).for_each(|count| assert_eq!(of(count).len(), count as usize));
    }
}
