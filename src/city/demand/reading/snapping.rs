//! From a place or a node's id to the nearest source.

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use crate::demand::report::{Cause, Verdict};
use crate::network::{Built, LonLat};
use crate::spatial::Crs;
use crate::units::NodeId;

pub(crate) struct Snapper<'a> {
    pub built: &'a Built,
    sources: RTree<GeomWithData<[f64; 2], NodeId>>,
    reach_m: f64,
}

impl<'a> Snapper<'a> {
    pub(crate) fn new(built: &'a Built, reach_m: f64) -> Self {
        let sources = built.network.sources().map(|source| {
            let position = built.network.position(source);
            GeomWithData::new([position.x, position.y], source)
        });
        Self { built, sources: RTree::bulk_load(sources.collect()), reach_m }
    }

    pub(crate) fn near(&self, place: LonLat) -> Option<NodeId> {
        let network = &self.built.network;
        let position = network.plane().project(place);
        let source = self.sources.nearest_neighbor([position.x, position.y])?.data;
        (network.position(source).metres_to(position) <= self.reach_m).then_some(source)
    }

    pub(crate) fn at(&self, crs: &Crs, (x, y): (f64, f64), too_far: Cause) -> Verdict<NodeId> {
        if let Some(source) = crs.place(x, y).and_then(|place| self.near(place)) {
            Ok(source)
        } else if !crs.is_local() && crs.place(y, x).and_then(|place| self.near(place)).is_some() {
            Err(Cause::SwappedCoordinates)
        } else if crs.place(x, y).is_none() || x == 0.0 && y == 0.0 && !crs.is_local() {
            // Receivers with no fix record 0, 0.
            Err(Cause::BadCoordinates)
        } else {
            Err(too_far)
        }
    }

    pub(super) fn named(&self, id: &str, too_far: Cause) -> Verdict<NodeId> {
        let Built { network, names, .. } = self.built;
        match names.node(id) {
            Some(node) if node.index() < network.source_count() => Ok(node),
            _ => self.near(names.locate(id).ok_or(Cause::UnknownNode)?).ok_or(too_far),
        }
    }

    /// The sources in the rectangle with these opposite corners, in order.
    pub(crate) fn between(&self, corners: [LonLat; 2]) -> Vec<NodeId> {
        let [a, b] = corners.map(|corner| self.built.network.plane().project(corner));
        let rectangle = AABB::from_corners([a.x, a.y], [b.x, b.y]);
        sorted(self.sources.locate_in_envelope(rectangle).map(|source| source.data))
    }

    /// The sources within `radius_m` of one, itself among them, in order.
    pub(crate) fn around(&self, source: NodeId, radius_m: f64) -> Vec<NodeId> {
        let centre = self.built.network.position(source);
        let near = self.sources.locate_within_distance([centre.x, centre.y], radius_m * radius_m);
        sorted(near.map(|source| source.data))
    }
}

fn sorted(sources: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
    let mut sources: Vec<_> = sources.collect();
    sources.sort_unstable();
    sources
}
