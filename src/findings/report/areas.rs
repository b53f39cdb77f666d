//! `areas.geojson`: each zone or hexagon, with how each strategy serves it.

use std::path::Path;

use geo::orient::{Direction, Orient};
use geojson::{Feature, Geometry, JsonObject};

use crate::analysis::{Area, Detail};
use crate::error::Result;
use crate::spatial::write_geojson;

pub(super) fn write(path: &Path, areas: &[Area], details: &[Detail], credit: &str) -> Result<()> {
    let feature = |area: &Area| {
        let mut properties =
            JsonObject::from_iter([("name".to_owned(), area.name.as_str().into())]);
        for detail in details {
            let (tally, strategy) = (area.tally(detail), detail.strategy);
            let requests = tally.requests as f64 / detail.runs.max(1) as f64;
            properties.entry("requests").or_insert(requests.into());
            properties.insert(format!("served_share_{strategy}"), tally.served_share().into());
            properties.insert(format!("wait_mean_s_{strategy}"), tally.wait_mean_s().into());
        }
        let geometry = Geometry::from(&area.outline.orient(Direction::Default));
        Feature { geometry: Some(geometry), properties: Some(properties), ..Feature::default() }
    };
    write_geojson(path, credit, &mut areas.iter().map(feature))
}
