//! The `figures` folder of the output.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::charts::{Studio, drawings};
use super::figure::{Figure, signature};
use crate::error::{Error, Result};
use crate::store::{remove_file, write_atomic};

/// Draws and writes every figure, then removes those of ours that this sweep does not have.
pub(crate) fn hang(folder: &Path, studio: &Studio) -> Result<Vec<Figure>> {
    let write = |figure: Figure| {
        let path = |extension| folder.join(format!("{}.{extension}", figure.name));
        write_atomic(&path("svg"), figure.svg.as_bytes())?;
        write_atomic(&path("png"), &figure.png())?;
        Ok(figure)
    };
    let drawings = drawings(studio.sweep);
    let figures: Vec<_> = drawings
        .par_iter()
        .with_max_len(1)
        .filter_map(|draw| draw(studio))
        .map(write)
        .collect::<Result<_>>()?;
    let unreadable = |e| Error::io("read", folder, &e);
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        let name = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".svg"));
        let is_gone = |name: &str| figures.iter().all(|figure| figure.name != name);
        if name.is_some_and(|name| is_gone(name) && is_ours(&path, name)) {
            remove_file(&path.with_extension("png"))?;
            remove_file(&path)?;
        }
    }
    Ok(figures)
}

fn is_ours(path: &Path, name: &str) -> bool {
    let signature = signature(name);
    let mut start = vec![0; signature.len()];
    let read = |mut file: File| file.read_exact(&mut start);
    path.is_file() && File::open(path).and_then(read).is_ok() && start == signature.as_bytes()
}
