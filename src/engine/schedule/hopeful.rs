//! What lower bounds leave of the ways to insert a request.

use crate::units::{Cost, Distance};

/// A pair of places that lower bounds cannot rule out.
#[derive(Clone, Copy)]
pub(super) struct Hopeful {
    /// The numbers of the stops before which the pickup and the drop-off would come.
    pub places: [usize; 2],
    /// The least that they add.
    pub distance: Distance,
    pub cost: Cost,
}
