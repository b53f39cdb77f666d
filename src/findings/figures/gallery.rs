//! The `figures` folder of the output.

use std::path::Path;

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::charts::{Studio, drawings};
use super::figure::Figure;
use crate::analysis::Dimension;
use crate::error::Result;
use crate::store::{Metadata, write_atomic};

const NAMES: &str = "calibration challenger charging claims-against-greedy claims-against-selfish costs \
    day gain service-map \
    gap-along-axes-to-yardstick gap-to-yardstick messages-by-fleet messages-by-kind network occupancy \
    quality quality-by-fleet quality-by-messages quality-over-time reproduction sensitivity \
    share-of-bound shortfall trade-off unserved-map unserved-reasons waits";

/// All that the figures of a sweep can be called, which is known before it runs.
pub fn figure_names(metadata: &Metadata) -> Vec<String> {
    let own = Dimension::keys_of(metadata).into_iter().flat_map(|key| {
        ["by", "wait-and-distance-by"].map(|start| Dimension::figure_name(&key, start))
    });
    NAMES.split(' ').map(str::to_owned).chain(own).collect()
}

/// Draws and writes every figure.
pub(crate) fn hang(folder: &Path, studio: &Studio) -> Result<Vec<Figure>> {
    let names = figure_names(studio.sweep.metadata);
    let write = |figure: Figure| {
        assert!(names.contains(&figure.name), "`figure_names` lacks {}", figure.name);
        let path = |extension| folder.join(format!("{}.{extension}", figure.name));
        write_atomic(&path("svg"), figure.svg.as_bytes())?;
        write_atomic(&path("png"), &figure.png())?;
        Ok(figure)
    };
    let drawings = drawings(studio.sweep);
    drawings.par_iter().with_max_len(1).filter_map(|draw| draw(studio)).map(write).collect()
}
