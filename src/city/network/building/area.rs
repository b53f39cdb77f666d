//! The area in which the sources lie: everywhere, a box, or the polygons of a file.

use geo::{BoundingRect, Coord, Intersects, MultiPolygon};

use crate::error::{Error, Result};
use crate::network::{LonLat, MapSettings};
use crate::osm::Bounds;
use crate::spatial::read_shapes;

#[derive(Default)]
pub(super) struct Area {
    bounds: Option<Bounds>,
    shape: Option<MultiPolygon>,
    margin_m: f64,
}

impl Area {
    pub(super) fn of(map: &MapSettings) -> Result<Self> {
        let file = map.polygon.as_deref().map(read_shapes).transpose()?;
        let shape: Option<MultiPolygon> =
            file.map(|file| file.shapes.into_iter().flat_map(|shape| shape.outline).collect());
        let around = shape.as_ref().and_then(BoundingRect::bounding_rect);
        let around = around.map(|rect| [rect.min().x, rect.min().y, rect.max().x, rect.max().y]);
        if let (Some([west, south, east, north]), Some(other)) = (map.bbox, around)
            && (east < other[0] || north < other[1] || other[2] < west || other[3] < south)
        {
            return Err(Error::new(
                "`map.bbox` and `map.polygon` are both set, and do not overlap",
                "remove one of them from the pipeline",
            ));
        }
        Ok(Self { bounds: map.bbox.or(around).map(Bounds), shape, margin_m: map.margin_m })
    }

    /// The box around the area and its margin. `None` if the area is everywhere.
    pub(super) fn window(&self) -> Option<Bounds> {
        self.bounds.map(|bounds| bounds.widened(self.margin_m))
    }

    pub(super) fn contains(&self, LonLat { lon, lat }: LonLat) -> bool {
        self.bounds.is_none_or(|bounds| bounds.contains(lon, lat))
            && self.shape.as_ref().is_none_or(|shape| shape.intersects(&Coord { x: lon, y: lat }))
    }

    pub(super) fn has_no_roads(&self) -> Error {
        match self.bounds {
            None => Error::new(
                "the map has no roads on which a car can drive there and back",
                "use a map or tables with car roads and their nodes, or set `network.two_way`",
            ),
            Some(Bounds(bounds)) => Error::new(
                format!("the area {bounds:?} has no roads on which a car can drive there and back"),
                "check that `map.bbox` or `map.polygon` lies on this map, and that longitude and \
                 latitude are not swapped: longitude comes first",
            ),
        }
    }
}
