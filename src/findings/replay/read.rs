//! Reads one run's rows of a table.

use std::fmt::Display;
use std::path::Path;

use crate::error::{Error, Result};
use crate::results::{Folder, Table};
use crate::store::parquet::Rows;

/// Those that are `wanted`.
pub(super) fn rows<T: Table>(
    folder: &Folder,
    run_id: u64,
    wanted: impl Fn(&T) -> bool,
) -> Result<Vec<T>> {
    let mut rows = Vec::new();
    for_each(folder, run_id, |row| {
        rows.extend(Some(row).filter(&wanted));
        Ok(())
    })?;
    Ok(rows)
}

pub(super) fn for_each<T: Table>(
    folder: &Folder,
    run_id: u64,
    mut visit: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    Rows::of_run(&folder.file::<T>()?, run_id)?.try_for_each(|row| visit(row?))
}

pub(super) fn damaged(path: &Path, why: impl Display) -> Error {
    Error::new(
        format!("cannot replay {}: {why}", path.display()),
        "see what `odtsim check` says of the folder, then run the pipeline again",
    )
}
