//! What the user's node table or the map calls each node, for demand files that name nodes.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::LonLat;
use crate::spatial::Crs;
use crate::units::NodeId;

/// The other ways in which files that go with a network's tables may give a place.
#[derive(Debug, Default)]
pub(crate) struct Legend {
    /// The system of the nodes' `x` and `y`. `None` for a map, or for longitudes and latitudes.
    pub crs: Option<Crs>,
    /// The id of the node at which each of MATSim's links ends.
    pub link_ends: FxHashMap<String, String>,
    /// The ids of the nodes at which the trips of each zone start and end.
    pub zones: BTreeMap<String, Vec<String>>,
}

#[derive(Debug, Default)]
pub struct NodeNames {
    /// Of every node on the roads, kept or not.
    ids: Vec<String>,
    places: Vec<LonLat>,
    /// For each node of the network, its index in `ids`.
    kept: Vec<usize>,
    pub(crate) legend: Legend,
    lookup: OnceLock<FxHashMap<String, (usize, Option<NodeId>)>>,
}

impl NodeNames {
    pub(super) fn new(ids: Vec<String>, places: Vec<LonLat>, kept: Vec<usize>) -> Self {
        Self { ids, places, kept, legend: Legend::default(), lookup: OnceLock::new() }
    }

    pub(super) fn with(self, legend: Legend) -> Self {
        Self { legend, ..self }
    }

    pub(crate) fn node(&self, id: &str) -> Option<NodeId> {
        self.find(id)?.1
    }

    /// Also knows the nodes that the network dropped or merged away.
    pub(crate) fn locate(&self, id: &str) -> Option<LonLat> {
        self.find(id).map(|(index, _)| self.places[index])
    }

    pub(super) fn id(&self, node: usize) -> Option<&str> {
        self.kept.get(node).map(|&index| &*self.ids[index])
    }

    fn find(&self, id: &str) -> Option<(usize, Option<NodeId>)> {
        let lookup = self.lookup.get_or_init(|| {
            let mut entries: Vec<_> = (0..self.ids.len()).map(|index| (index, None)).collect();
            (0..).zip(&self.kept).for_each(|(node, &index)| entries[index].1 = Some(NodeId(node)));
            self.ids.iter().cloned().zip(entries).collect()
        });
        lookup.get(plain_id(id)).copied()
    }
}

/// Without the `.0` that pandas and spreadsheets add to whole numbers.
pub(crate) fn plain_id(id: &str) -> &str {
    let id = id.trim();
    let whole = id.strip_suffix(".0").or_else(|| id.strip_suffix(",0"));
    whole.filter(|whole| whole.parse::<i64>().is_ok()).unwrap_or(id)
}
