//! The node table: ids, names and places.

use rustc_hash::FxHashMap;

use super::gmns::Config;
use super::{ensure_rows, fleetpy, truth};
use crate::error::{Error, Result};
use crate::input::{self, Column, Reading, Row, Table, letters};
use crate::network::names::plain_id;
use crate::network::report::Notes;
use crate::network::{LonLat, NetworkSettings};
use crate::spatial::{Crs, point_from_text};

const ID: &[&str] = &["node_id", "node_index", "source_id", "osmid", "id", "node"];
const LON: &[&str] = &["lon", "longitude", "lng", "long"];
const LAT: &[&str] = &["lat", "latitude"];
const X: &[&str] = &["x", "pos_x", "x_coord", "easting"];
const Y: &[&str] = &["y", "pos_y", "y_coord", "northing"];
const POINT: &[&str] =
    &["geometry", "geom", "the_geom", "wkt", "wkb_geometry", "point", "location"];

pub(super) struct Nodes {
    pub file: String,
    pub ids: Vec<String>,
    pub names: Vec<String>,
    pub places: Vec<LonLat>,
    pub stop_only: Vec<bool>,
    /// Empty for a node that is in none.
    pub zones: Vec<String>,
    pub crs: Crs,
    /// Whether `x` and `y` were taken for degrees only because they could be.
    pub crs_is_assumed: bool,
    numbers: FxHashMap<String, usize>,
}

/// A node as its file gives it.
pub(super) struct Listed<'a> {
    pub id: &'a str,
    pub name: &'a str,
    pub zone: &'a str,
    pub at: (f64, f64),
    pub stop_only: bool,
    pub line: u32,
}

impl Nodes {
    /// Numbers the nodes in the order of their ids, none of which may repeat.
    pub(super) fn new(file: &str, mut listed: Vec<Listed>, crs: Crs) -> Result<Self> {
        listed.sort_by_cached_key(|node| (node.id.parse::<i64>().ok(), node.id));
        // A local plane has its origin at the first node, which keeps it near the equator.
        let (x, y) = listed.first().map(|node| node.at).unwrap_or_default();
        let crs = crs.with_origin(x, y);
        Ok(Self {
            file: file.to_owned(),
            places: places(file, &listed, &crs)?,
            ids: listed.iter().map(|node| node.id.to_owned()).collect(),
            names: listed.iter().map(|node| node.name.to_owned()).collect(),
            stop_only: listed.iter().map(|node| node.stop_only).collect(),
            zones: listed.iter().map(|node| node.zone.to_owned()).collect(),
            numbers: listed.iter().map(|node| node.id.to_owned()).zip(0..).collect(),
            crs,
            crs_is_assumed: false,
        })
    }

    /// Shows a wrong system or swapped axes to anyone who knows where the network should be.
    pub(super) fn say_where(&self, reading: &mut Reading) {
        if let Some(LonLat { lon, lat }) = self.places.first().filter(|_| !self.crs.is_local()) {
            reading.add("first node", format!("longitude {lon:.4}, latitude {lat:.4}"));
        }
    }

    pub(super) fn number(&self, id: &str) -> Option<usize> {
        self.numbers.get(plain_id(id)).copied()
    }
}

fn could_be_degrees(listed: &[Listed]) -> bool {
    listed.iter().all(|node| node.at.0.abs() <= 180.0 && node.at.1.abs() <= 90.0)
}

fn places(file: &str, listed: &[Listed], crs: &Crs) -> Result<Vec<LonLat>> {
    if !crs.is_degrees() && !crs.is_local() && could_be_degrees(listed) {
        return Err(Error::new(
            format!("{file}: the coordinates look like degrees, but are read as {crs}"),
            "set `network.crs` to EPSG:4326",
        ));
    }
    let places: Vec<_> = listed.iter().map(|node| crs.place(node.at.0, node.at.1)).collect();
    let misfits = listed.iter().zip(&places).filter(|(_, place)| place.is_none());
    let Some((Listed { at: (x, y), line, .. }, _)) =
        misfits.clone().min_by_key(|(node, _)| node.line)
    else {
        return Ok(places.into_iter().flatten().collect());
    };
    let remedy = if misfits.count() * 2 < listed.len() {
        "most other rows are, so correct this one, or delete it if it is a total"
    } else {
        "check `network.crs`, and that the two columns are not swapped"
    };
    Err(Error::new(
        format!("{file}, line {line}: {x} and {y} are not on the globe in {crs}"),
        remedy,
    ))
}

pub(super) fn unknown_crs(file: &str) -> Error {
    Error::new(
        format!("{file} has x and y, but nothing says in which coordinate system"),
        "set `network.crs`: EPSG:4326 for degrees, another EPSG code such as EPSG:32632, \
         or \"local\" for metres on a plane",
    )
}

#[derive(Clone, Copy)]
enum Coordinates {
    Pair(Column, Column),
    Point(Column),
}

/// A coordinate system, and what says so.
type Stated = (Crs, &'static str);

pub(super) fn read(
    table: &Table,
    settings: &NetworkSettings,
    config: &Config,
    notes: &mut Notes,
) -> Result<Nodes> {
    let (id, name) = (table.require(ID)?, table.column(&["name"])?);
    let (stop_only, kind) =
        (table.column(&["is_stop_only", "is_centroid"])?, table.column(&["node_type"])?);
    let zone = table.column(&["zone_id", "taz", "taz_id"])?;
    let (coordinates, stated) = find_coordinates(table, settings, config)?;
    ensure_rows(table, "node")?;
    let mut lines = FxHashMap::default();
    let mut listed = Vec::with_capacity(table.rows().len());
    for row in table.rows() {
        let text = plain_id(row.text(id));
        if text.is_empty() {
            return Err(row.unfit(id, "an id"));
        }
        if let Some(earlier) = lines.insert(text, row.line()) {
            let cause = format!("{} repeats line {earlier}", row.quote(id));
            return Err(row.error(cause, "give each node one row and its own id"));
        }
        listed.push(Listed {
            id: text,
            name: name.map_or("", |name| row.text(name)),
            at: coordinates.of(row)?,
            zone: zone
                .filter(|&zone| !row.is_blank(zone))
                .map_or("", |zone| plain_id(row.text(zone))),
            stop_only: stop_only.map_or(Ok(None), |column| truth(row, column))? == Some(true)
                || kind.is_some_and(|kind| letters(row.text(kind)).contains("centroid")),
            line: row.line(),
        });
    }
    if stated.is_none() && !could_be_degrees(&listed) {
        return Err(unknown_crs(table.name()));
    }
    let crs_is_assumed = stated.is_none() && matches!(coordinates, Coordinates::Pair(..));
    let (crs, evidence) =
        stated.unwrap_or((Crs::degrees(), "assumed (`network.crs` sets another)"));
    let mut reading = table.reading();
    reading.add("coordinates", format!("{crs}, {evidence}"));
    let stops = listed.iter().filter(|node| node.stop_only).count();
    let nodes = Nodes { crs_is_assumed, ..Nodes::new(table.name(), listed, crs)? };
    nodes.say_where(&mut reading);
    if stops > 0 {
        reading.add("stop-only nodes", format!("{stops}, which no route passes through"));
    }
    notes.reading(reading);
    let advice = "a node that routes may not pass has `is_stop_only` true or the `node_type` centroid, and its zone is in `zone_id`";
    table
        .overlooked("centroid stoponly zone barrier", advice)
        .into_iter()
        .for_each(|note| notes.warn(note));
    Ok(nodes)
}

impl Coordinates {
    fn of(self, row: Row) -> Result<(f64, f64)> {
        match self {
            Self::Pair(x, y) => Ok((row.number(x)?, row.number(y)?)),
            Self::Point(column) => point_from_text(row.text(column))
                .ok_or_else(|| row.unfit(column, "a point such as \"POINT (4.39 45.44)\"")),
        }
    }
}

/// Of several ways to a place, the first whose coordinate system is known.
fn find_coordinates(
    table: &Table,
    settings: &NetworkSettings,
    config: &Config,
) -> Result<(Coordinates, Option<Stated>)> {
    let stated = stated_crs(settings, config)?;
    let pair = |x, y| -> Result<_> {
        let found = [table.column(x)?, table.column(y)?];
        found.into_iter().flatten().for_each(|column| table.ignore(column));
        Ok(found[0].zip(found[1]).map(|(x, y)| Coordinates::Pair(x, y)))
    };
    let point = table.column(POINT)?.inspect(|&column| table.ignore(column));
    let own = |coordinates: Option<Coordinates>| -> Result<_> {
        let column =
            coordinates.map(|(Coordinates::Pair(column, _) | Coordinates::Point(column))| column);
        let own = column.and_then(|column| table.crs_of(column)).filter(|_| settings.crs.is_none());
        let own = own.map(Crs::parse).transpose().map_err(|e| e.within(table.name()))?;
        Ok((coordinates, own.map(|crs| (crs, "as the file says")).or(stated.clone())))
    };
    let ways = [
        own(pair(X, Y)?)?,
        (pair(LON, LAT)?, Some((Crs::degrees(), "as the headings say"))),
        own(point.map(Coordinates::Point))?,
    ];
    let ways = ways.into_iter().filter_map(|(coordinates, crs)| Some((coordinates?, crs)));
    let remedy = "add `lon` and `lat`, `x` and `y`, or a `geometry` of points";
    let way = ways
        .min_by_key(|(_, crs)| crs.is_none())
        .ok_or_else(|| table.lacks("coordinates", remedy))?;
    let used = match way.0 {
        Coordinates::Pair(x, y) => [x, y],
        Coordinates::Point(column) => [column; 2],
    };
    for column in used {
        table.column(&[table.heading(column)])?;
    }
    Ok(way)
}

fn stated_crs(settings: &NetworkSettings, config: &Config) -> Result<Option<Stated>> {
    let (text, place, evidence) = match (&settings.crs, fleetpy::crs_file(settings), &config.crs) {
        (Some(text), ..) => (text.clone(), "`network.crs`".to_owned(), "as `network.crs` says"),
        (_, Some(path), _) => {
            (input::read_text(&path)?, path.display().to_string(), "as crs.info says")
        }
        (_, _, Some(text)) => (text.clone(), "config.csv".to_owned(), "as config.csv says"),
        (None, None, None) => return Ok(None),
    };
    Ok(Some((Crs::parse(&text).map_err(|e| e.within(place))?, evidence)))
}
