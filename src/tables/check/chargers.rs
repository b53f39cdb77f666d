//! Who is at each charger, and the visits so far.

use std::collections::BTreeMap;

use super::Subject;
use crate::results::StationRow;
use crate::units::Time;

pub(super) struct Chargers<'a> {
    pub by_node: BTreeMap<u32, Station<'a>>,
    /// In order of arrival.
    pub visits: Vec<Visit>,
}

pub(super) struct Station<'a> {
    row: &'a StationRow,
    /// Places in the visits, for those who are there.
    pub present: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub vehicle: u32,
    pub node: u32,
    pub arrived: Time,
    pub plugged: Option<Time>,
    pub left: Option<Time>,
    pub came_with_kwh: f64,
}

impl<'a> Chargers<'a> {
    pub(super) fn new(subject: Subject<'a>) -> Self {
        let station = |row: &'a StationRow| (row.source_id, Station { row, present: Vec::new() });
        Self { by_node: subject.stations.iter().map(station).collect(), visits: Vec::new() }
    }

    pub(super) fn has(&self, node: u32) -> bool {
        self.by_node.contains_key(&node)
    }

    /// With their places.
    pub(super) fn at(&self, node: u32) -> impl Iterator<Item = (usize, Visit)> + Clone {
        self.by_node[&node].present.iter().map(|&place| (place, self.visits[place]))
    }

    pub(super) fn visit_of(&self, vehicle: u32, node: u32) -> (usize, Visit) {
        self.at(node).find(|(_, visit)| visit.vehicle == vehicle).expect("it has joined the queue")
    }

    pub(super) fn free_plugs(&self, node: u32) -> i64 {
        let taken = self.at(node).filter(|(_, visit)| visit.plugged.is_some()).count();
        i64::from(self.by_node[&node].row.plugs) - taken as i64
    }

    pub(super) fn gained_kwh(&self, visit: Visit, by: Time) -> f64 {
        let seconds = visit.plugged.map_or(0.0, |from| (visit.left.unwrap_or(by) - from).seconds());
        self.by_node[&visit.node].row.power_kw * seconds / 3600.0
    }
}
