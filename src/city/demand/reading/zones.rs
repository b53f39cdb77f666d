//! The zones that a table's ids stand for, and the sources inside each.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use geo::{BoundingRect, Centroid, Intersects, MultiPolygon, Point};

use super::snapping::Snapper;
use crate::demand::areas::{Areas, Place};
use crate::demand::report::{Cause, Verdict};
use crate::error::{Error, Result};
use crate::input::{Column, Reading, Table, letters, same_name};
use crate::spatial::{LonLat, Shape, read_shapes};
use crate::units::NodeId;

/// Parts of a heading that say that its ids are not of nodes.
const ZONE_WORDS: [&str; 14] = [
    "zone",
    "zona",
    "taz",
    "locationid",
    "tract",
    "area",
    "district",
    "borough",
    "geoid",
    "zip",
    "postcode",
    "postal",
    "msoa",
    "lsoa",
];
const GRID_SIDE: u32 = 8;
const USUAL_PROPERTIES: [&str; 6] = ["zone_id", "location_id", "taz", "taz_id", "geoid", "zone"];
/// Programs add these as they number the shapes, so they match ids by accident.
const COUNTERS: [&str; 6] = ["id", "fid", "objectid", "ogc_fid", "gid", "index"];

/// For each zone that the table names, its place, or `None` if the network does not reach it.
#[derive(Debug)]
pub(super) struct Zones {
    places: BTreeMap<String, Option<Place>>,
    /// The zones that hold sources, but are mostly too far from any.
    fringe: Vec<String>,
    pub reading: Reading,
}

pub(super) fn suggests_zones(heading: &str) -> bool {
    let heading = letters(heading);
    ZONE_WORDS.iter().any(|word| heading.contains(word)) && !heading.contains("node")
}

impl Zones {
    /// `property` holds the ids, if the user has said which does.
    pub(super) fn read(
        path: &Path,
        property: Option<&str>,
        (table, columns): (&Table, &[Column]),
        snapper: &Snapper,
        areas: &mut Areas,
    ) -> Result<Self> {
        let file = read_shapes(path)?;
        let cells =
            table.rows().flat_map(|row| columns.iter().map(move |&column| row.text(column)));
        let named: BTreeSet<_> = cells
            .filter(|id| !id.is_empty())
            .collect::<rustc_hash::FxHashSet<_>>()
            .into_iter()
            .map(key)
            .collect();
        let heading = columns.first().map_or("", |&column| table.heading(column));
        let property = id_property(&file.shapes, property, heading, &named)
            .map_err(|e| e.within(path.display()))?;
        let mut outlines: BTreeMap<String, MultiPolygon> = BTreeMap::new();
        for shape in &file.shapes {
            if let Some(id) = id_of(shape, property).filter(|id| named.contains(id)) {
                let outline = outlines.entry(id).or_insert_with(|| MultiPolygon(Vec::new()));
                outline.0.extend(shape.outline.iter().cloned());
            }
        }
        let (mut places, mut inside, mut beside) = (BTreeMap::new(), 0, 0);
        let mut fringe = Vec::new();
        for (id, outline) in outlines {
            let own = areas.add(sources_in(&outline, snapper));
            let centre = outline.centroid().map(|point| LonLat { lon: point.x(), lat: point.y() });
            let place = own.or_else(|| snapper.near(centre?).map(Place::Source));
            inside += usize::from(own.is_some());
            beside += usize::from(own.is_none() && place.is_some());
            fringe.extend((own.is_some() && is_mostly_off(&outline, snapper)).then(|| id.clone()));
            places.insert(id, place);
        }
        let mut reading = Reading::of(path.display().to_string());
        reading.add("coordinate system", &file.crs);
        reading.add(
            "zone ids",
            format!("property `{}` of {} shapes", property.escape_debug(), file.shapes.len()),
        );
        let (off_map, unknown) = (places.len() - inside - beside, named.len() - places.len());
        reading.add(
            "zones named",
            format!("{inside} hold sources, {beside} have one near their centre, {off_map} are off the network, {unknown} have no shape"),
        );
        Ok(Self { places, fringe, reading })
    }

    /// Those of the node table's `zone_id`.
    pub(super) fn of_nodes(snapper: &Snapper, areas: &mut Areas) -> Self {
        let place = |(zone, nodes): (&String, &Vec<String>)| {
            let sources =
                nodes.iter().filter_map(|node| snapper.named(node, Cause::UnknownZone).ok());
            (key(zone), areas.add(sources.collect::<BTreeSet<_>>().into_iter().collect()))
        };
        let places: BTreeMap<_, _> = snapper.built.names.legend.zones.iter().map(place).collect();
        let mut reading = Reading::of(&snapper.built.report.origin);
        reading.add(
            "zones",
            format!(
                "{}, by the nodes' `zone_id`; each is its centroids, or else all its nodes",
                places.len()
            ),
        );
        Self { places, fringe: Vec::new(), reading }
    }

    pub(super) fn note(&self) -> Option<String> {
        let ids = self.fringe.join(", ").escape_debug().to_string();
        (!ids.is_empty()).then(|| {
            format!("these zones lie mostly beyond `demand.snap_m` of the network, and all their trips crowd onto the sources that they hold: {ids:.300}")
        })
    }

    pub(super) fn place(&self, id: &str, too_far: Cause) -> Verdict<Place> {
        let known = self.places.get(id).or_else(|| self.places.get(&key(id)));
        known.ok_or(Cause::UnknownZone)?.ok_or(too_far)
    }
}

/// The same for `7`, `007` and `7.0`, and for a name in any case.
fn key(id: &str) -> String {
    let id = id.trim();
    let whole = id.strip_suffix(".0").or_else(|| id.strip_suffix(",0")).unwrap_or(id);
    whole.parse::<i64>().map_or_else(|_| id.to_lowercase(), |number| number.to_string())
}

fn id_of(shape: &Shape, property: &str) -> Option<String> {
    shape.properties.iter().find(|(name, _)| name == property).map(|(_, value)| key(value))
}

/// The property whose values are the `named` ids, from a column under `heading`.
fn id_property<'a>(
    shapes: &'a [Shape],
    given: Option<&str>,
    heading: &str,
    named: &BTreeSet<String>,
) -> Result<&'a str> {
    let all: BTreeSet<&str> =
        shapes.iter().flat_map(|shape| &shape.properties).map(|(name, _)| name.as_str()).collect();
    let ids = |property: &str| -> Vec<_> {
        shapes.iter().map(|shape| id_of(shape, property).filter(|id| named.contains(id))).collect()
    };
    let matches =
        |property: &str| ids(property).into_iter().flatten().collect::<BTreeSet<_>>().len();
    let refusal = |cause: String, among: Vec<&str>| {
        let remedy = format!(
            "set `demand.zone_id` to the property that holds the zones' ids: {:.400}",
            among.join(", ").escape_debug().to_string()
        );
        Error::new(cause, remedy)
    };
    if let Some(given) = given {
        let found =
            all.get(given).or_else(|| all.iter().find(|name| same_name(name, given))).copied();
        return found.ok_or_else(|| {
            refusal(format!("the zones have no property `{given}`"), all.iter().copied().collect())
        });
    }
    let is_counter = |property: &str| COUNTERS.iter().any(|name| same_name(name, property));
    let in_heading = |property: &&str| {
        !is_counter(property)
            && letters(property).len() > 2
            && letters(heading).ends_with(&letters(property))
    };
    // A counter fits any small ids, so it gives way to numbers that are named as ids, however few fit.
    let is_numeric = |property: &str| {
        shapes.iter().filter_map(|shape| id_of(shape, property)).any(|id| id.parse::<i64>().is_ok())
    };
    let is_usual = |property: &str| USUAL_PROPERTIES.iter().any(|name| same_name(name, property));
    let has_named = all
        .iter()
        .any(|property| (in_heading(property) || is_usual(property)) && is_numeric(property));
    let candidates = || all.iter().copied().filter(|property| !(has_named && is_counter(property)));
    let most = candidates().map(matches).max().unwrap_or(0);
    if most == 0 && !named.is_empty() || all.is_empty() {
        let example = named.first().map_or("", String::as_str);
        let but = if candidates().count() < all.len() { " but a row number" } else { "" };
        let cause = format!(
            "no property of the zones{but} holds an id of column `{heading}`, such as {example:.40?}"
        );
        return Err(refusal(cause, all.iter().copied().collect()));
    }
    let mut fitting: Vec<_> =
        candidates().filter(|property| 5 * matches(property) >= 4 * most).collect();
    let usual = || {
        USUAL_PROPERTIES
            .iter()
            .find_map(|name| fitting.iter().copied().find(|p| same_name(name, p)))
    };
    if let Some(property) = fitting.iter().copied().find(in_heading).or_else(usual) {
        return Ok(property);
    }
    fitting.sort_by_key(|property| is_counter(property));
    if fitting.iter().all(|other| ids(other) == ids(fitting[0])) {
        return Ok(fitting[0]);
    }
    Err(refusal(
        format!("several properties of the zones could be the ids of column `{heading}`"),
        fitting,
    ))
}

/// By a grid of points over the zone.
fn is_mostly_off(outline: &MultiPolygon, snapper: &Snapper) -> bool {
    let Some(bounds) = outline.bounding_rect() else { return false };
    let steps = || (0..GRID_SIDE).map(|step| (f64::from(step) + 0.5) / f64::from(GRID_SIDE));
    let place = |east: f64, north: f64| LonLat {
        lon: bounds.min().x + east * bounds.width(),
        lat: bounds.min().y + north * bounds.height(),
    };
    let grid = steps().flat_map(|east| steps().map(move |north| place(east, north)));
    let inside: Vec<_> =
        grid.filter(|place| outline.intersects(&Point::new(place.lon, place.lat))).collect();
    2 * inside.iter().filter(|&&place| snapper.near(place).is_some()).count() < inside.len()
}

/// A source on the border of two zones is in both.
fn sources_in(outline: &MultiPolygon, snapper: &Snapper) -> Vec<NodeId> {
    let Some(bounds) = outline.bounding_rect() else { return Vec::new() };
    let mut sources = snapper.between(
        [bounds.min(), bounds.max()].map(|corner| LonLat { lon: corner.x, lat: corner.y }),
    );
    sources.retain(|source| {
        let place = snapper.built.network.layout().nodes[source.index()];
        outline.intersects(&Point::new(place.lon, place.lat))
    });
    sources
}
