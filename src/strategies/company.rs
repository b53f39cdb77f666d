//! A vehicle's neighbours from tick to tick.

use odtsim::{Position, VehicleId};

/// In order of id.
#[derive(Default)]
pub(super) struct Company(Vec<VehicleId>);

impl Company {
    /// Returns whether any of the present neighbours is new.
    pub(super) fn meet(&mut self, neighbours: impl Iterator<Item = (VehicleId, Position)>) -> bool {
        let count = self.0.len();
        self.0.extend(neighbours.map(|(id, _)| id));
        let (before, now) = self.0.split_at(count);
        let mut before = before.iter();
        let has_met = now.iter().any(|id| !before.any(|known| known == id));
        self.0.drain(..count);
        has_met
    }

    /// Neighbours mostly know the same, so about this many `speakers` speak for all. `draw` is from 0 to 1.
    pub(super) fn is_chosen(&self, draw: f64, speakers: f64) -> bool {
        draw * ((self.0.len() + 1) as f64) < speakers
    }
}
