//! The zones or hexagons by which the report says who is served. A request counts where it starts.

use std::collections::BTreeMap;
use std::path::Path;

use geo::{BoundingRect, Coord, Intersects, MultiPolygon, Point, Polygon};

use super::detail::{Detail, Tally};
use super::settings::ReportSettings;
use crate::error::{Error, Result};
use crate::input::same_name;
use crate::network::{Network, Position};
use crate::spatial::{Shape, read_shapes};

const USUAL_NAMES: [&str; 10] =
    ["name", "zone_name", "zone", "district", "nom", "label", "zone_id", "taz", "geoid", "id"];
const ROOT_OF_3: f64 = 1.732_050_807_568_877_2;

/// One that holds a source.
pub struct Area {
    pub(crate) name: String,
    /// In degrees.
    pub(crate) outline: MultiPolygon,
    sources: Vec<u32>,
}

impl Area {
    /// In all of a strategy's runs together. With fewer, a share says too little to shade or rank it by.
    pub(crate) const FEWEST_REQUESTS: u64 = 10;

    /// None, unless the settings ask for them.
    pub fn all_of(settings: &ReportSettings, network: &Network) -> Result<Vec<Self>> {
        match (&settings.zones, settings.hexagon_m) {
            (Some(path), _) => zones(path, settings.zone_name.as_deref(), network),
            (None, Some(width_m)) => Ok(hexagons(width_m, network)),
            (None, None) => Ok(Vec::new()),
        }
    }

    /// Over all of a strategy's runs.
    pub(crate) fn tally(&self, detail: &Detail) -> Tally {
        self.sources.iter().filter_map(|source| detail.origins.get(source)).copied().sum()
    }
}

/// A source in several zones counts in the first.
fn zones(path: &Path, property: Option<&str>, network: &Network) -> Result<Vec<Area>> {
    let shapes = read_shapes(path)?.shapes;
    let property = name_property(&shapes, property).map_err(|e| e.within(path.display()))?;
    let mut left: Vec<_> = (0..network.source_count() as u32).collect();
    let mut areas = Vec::new();
    for (number, Shape { outline, properties }) in (1..).zip(shapes) {
        let bounds = outline.bounding_rect();
        let holds = |source: &mut u32| {
            let place = network.layout().nodes[*source as usize];
            let point = Point::new(place.lon, place.lat);
            bounds.is_some_and(|bounds| bounds.intersects(&point)) && outline.intersects(&point)
        };
        let sources: Vec<_> = left.extract_if(.., holds).collect();
        let given =
            properties.into_iter().find(|it| Some(&it.0) == property.as_ref() && !it.1.is_empty());
        let name = given.map_or_else(|| format!("zone {number}"), |(_, name)| name);
        areas.extend((!sources.is_empty()).then_some(Area { name, outline, sources }));
    }
    if areas.is_empty() {
        return Err(Error::new(
            format!("no zone of {} holds a source of the network", path.display()),
            "give `report.zones` the zones of this map, and check their coordinate system",
        ));
    }
    Ok(areas)
}

fn name_property(shapes: &[Shape], given: Option<&str>) -> Result<Option<String>> {
    let all = || shapes.iter().flat_map(|shape| &shape.properties).map(|(name, _)| name.as_str());
    let find = |wanted: &str| all().find(|name| same_name(name, wanted)).map(str::to_owned);
    let Some(given) = given else { return Ok(USUAL_NAMES.into_iter().find_map(find)) };
    find(given).map(Some).ok_or_else(|| {
        let names = super::sweep::distinct(all()).join(", ");
        let remedy =
            format!("set `report.zone_name` to one of {:.400}", names.escape_debug().to_string());
        Error::new(format!("the zones have no property `{given}`"), remedy)
    })
}

/// With a corner to the north, and `width_m` from side to side. Each is named after its most central source.
fn hexagons(width_m: f64, network: &Network) -> Vec<Area> {
    let row_m = width_m * ROOT_OF_3 / 2.0;
    let centre = |(row, column): (i64, i64)| Position {
        x: (column as f64 + row.rem_euclid(2) as f64 / 2.0) * width_m,
        y: row as f64 * row_m,
    };
    let mut cells = BTreeMap::<_, Vec<_>>::new();
    for source in network.sources() {
        let at = network.position(source);
        let nearest_in = |row: i64| (row, ((at.x - centre((row, 0)).x) / width_m).round() as i64);
        let [below, above] = [0, 1].map(|up| nearest_in((at.y / row_m).floor() as i64 + up));
        let cell =
            if centre(below).metres_to(at) <= centre(above).metres_to(at) { below } else { above };
        cells.entry(cell).or_default().push(source);
    }
    let area = |(cell, sources): (_, Vec<_>)| {
        let middle = centre(cell);
        let corners = [(0, 2), (-1, 1), (-1, -1), (0, -2), (1, -1), (1, 1)].map(|(east, north)| {
            let (x, y) = (f64::from(east) * width_m / 2.0, f64::from(north) * row_m / 3.0);
            let place = network.plane().place_of(Position { x: middle.x + x, y: middle.y + y });
            Coord { x: place.lon, y: place.lat }
        });
        let away = |source: &_| network.position(*source).metres_to(middle);
        let central = sources.iter().min_by(|a, b| away(a).total_cmp(&away(b)));
        let name = central.map(|source| &network.layout().source_names[source.index()]);
        Area {
            name: format!("around {}", name.expect("a cell has a source")),
            outline: Polygon::new(corners.to_vec().into(), Vec::new()).into(),
            sources: sources.iter().map(|source| source.0).collect(),
        }
    };
    cells.into_iter().map(area).collect()
}

#[cfg(test)]
mod tests {
    use geo::GeodesicArea;

    use super::{Intersects, Network, Point, hexagons};

    #[test]
    fn each_source_is_in_one_hexagon_of_the_right_size_that_holds_it() {
        let grid = Network::grid(17, 13, 73.0, 10.0).unwrap();
        let areas = hexagons(250.0, &grid);
        assert_eq!(areas.iter().map(|area| area.sources.len()).sum::<usize>(), 17 * 13);
        for area in &areas {
            let square_metres = area.outline.geodesic_area_signed();
            assert!((square_metres / 54_127.0 - 1.0).abs() < 0.01, "{square_metres}");
            for place in area.sources.iter().map(|&source| grid.layout().nodes[source as usize]) {
                assert!(area.outline.intersects(&Point::new(place.lon, place.lat)));
            }
        }
    }
}
