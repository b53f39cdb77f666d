//! Roads as straight, directed segments between nodes, whether from a map or from tables.

use crate::error::{Error, Result};
use crate::network::report::Notes;
use crate::network::{LonLat, NetworkSettings};
use crate::osm::Bounds;
use crate::spatial::metres_between;

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Segment {
    pub from: usize,
    pub to: usize,
    pub seconds: f64,
    pub metres: f64,
    /// The number of its way on a map, or of its edge in a table.
    pub origin: u32,
    pub destination_only: bool,
    pub no_boarding: bool,
    pub no_walking: bool,
}

/// Where a source's name comes from.
pub(super) enum Naming {
    /// A map's names, one for each way.
    Streets(Vec<String>),
    /// A table's names, one for each node.
    Nodes(Vec<String>),
}

/// A node keeps its number throughout. One that is dropped merely has no segments left.
pub(super) struct Roads {
    /// What the map or the table calls each node.
    pub ids: Vec<String>,
    pub places: Vec<LonLat>,
    pub segments: Vec<Segment>,
    pub naming: Naming,
    /// By node: whether it is a node of the network even if it only bends a street.
    pub pinned: Vec<bool>,
    /// By node: whether a turn restriction passes it.
    pub restricted: Vec<bool>,
    /// By node.
    pub stop_only: Vec<bool>,
    /// By node: whether it is a copy that only shapes the way to or from a stop-only node.
    pub is_copy: Vec<bool>,
    /// Runs of three or more nodes that may not be driven in one go.
    pub forbidden: Vec<Vec<usize>>,
    /// In order: a node with a signal, and the node before it if it faces only one way.
    pub signals: Vec<(usize, Option<usize>)>,
}

impl Roads {
    /// Roads with no rules yet.
    pub(super) fn new(
        ids: Vec<String>,
        places: Vec<LonLat>,
        segments: Vec<Segment>,
        naming: Naming,
    ) -> Self {
        let [pinned, restricted, stop_only, is_copy] = [(); 4].map(|()| vec![false; places.len()]);
        let (forbidden, signals) = (Vec::new(), Vec::new());
        Self {
            ids,
            places,
            segments,
            naming,
            pinned,
            restricted,
            stop_only,
            is_copy,
            forbidden,
            signals,
        }
    }

    /// A new node of a map, with no segments yet.
    pub(super) fn add_stop(&mut self, id: String, place: LonLat) -> usize {
        self.add_node(id, place, false)
    }

    /// A new node in the place of another, with no segments yet.
    pub(super) fn add_copy(&mut self, node: usize) -> usize {
        self.add_node(self.ids[node].clone(), self.places[node], true)
    }

    fn add_node(&mut self, id: String, place: LonLat, is_copy: bool) -> usize {
        self.ids.push(id);
        self.places.push(place);
        self.pinned.push(!is_copy);
        self.restricted.push(false);
        self.stop_only.push(false);
        self.is_copy.push(is_copy);
        self.places.len() - 1
    }

    pub(super) fn forbid(&mut self, run: Vec<usize>) {
        (self.pinned[run[1]], self.pinned[run[run.len() - 2]]) = (true, true);
        self.forbidden.push(run);
    }

    pub(super) fn is_map(&self) -> bool {
        matches!(self.naming, Naming::Streets(_))
    }

    pub(super) fn clip(&mut self, window: Bounds, notes: &mut Notes) {
        let before = self.segments.len();
        let inside = |node: usize| window.contains(self.places[node].lon, self.places[node].lat);
        self.segments.retain(|segment| inside(segment.from) && inside(segment.to));
        notes.dropped("edges beyond the margin", before - self.segments.len());
    }

    /// Applies the settings on speed and direction, and sorts the segments by their ends.
    pub(super) fn adjust(&mut self, settings: &NetworkSettings) {
        self.segments.retain(|segment| segment.from != segment.to);
        if let Some(speed) = settings.speed_m_per_s {
            self.segments.iter_mut().for_each(|segment| segment.seconds = segment.metres / speed);
        }
        self.sort();
        if settings.two_way {
            let reversed = self.segments.iter().map(|s| Segment { from: s.to, to: s.from, ..*s });
            let lacking: Vec<_> = reversed
                .filter(|s| self.segments.binary_search_by_key(&s.ends(), Segment::ends).is_err())
                .collect();
            self.segments.extend(lacking);
            self.sort();
        }
        // Ways that overlap on a map are one road. A table's parallel edges are several.
        if self.is_map() {
            self.segments.dedup_by_key(|segment| segment.ends());
        }
    }

    /// OpenStreetMap cuts a road in two at longitude 180°, with a node on each side.
    pub(super) fn ends_on_the_date_line(&self) -> Vec<LonLat> {
        let ends = self.segments.iter().flat_map(|s| [self.places[s.from], self.places[s.to]]);
        ends.filter(|place| place.lon.abs() > 179.9995).collect()
    }

    /// `ends` are those that the roads had on it before any was dropped.
    /// The plane in which radio range is measured cannot wrap around the globe.
    pub(super) fn ensure_one_side_of_the_date_line(&self, ends: &[LonLat]) -> Result<()> {
        let wraps = |s: &Segment| (self.places[s.from].lon - self.places[s.to].lon).abs() > 180.0;
        let goes_on = |own: &LonLat| {
            ends.iter().any(|end| end.lon * own.lon < 0.0 && metres_between(*end, *own) < 50.0)
        };
        if self.segments.iter().any(wraps) || self.ends_on_the_date_line().iter().any(goes_on) {
            return Err(Error::new(
                "the roads cross longitude 180°",
                "keep to one side of it with `map.bbox`",
            ));
        }
        Ok(())
    }

    /// By their ends.
    pub(super) fn sort(&mut self) {
        self.segments.sort_by(|a, b| a.partial_cmp(b).expect("lengths and times are finite"));
    }
}

impl Segment {
    pub(super) fn ends(&self) -> (usize, usize) {
        (self.from, self.to)
    }
}
