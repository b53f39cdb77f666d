//! Lists the files below a folder.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// Their paths from `root`, in order. `wanted` is asked about the name of each file and folder.
pub(super) fn files_below(root: &Path, wanted: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(folder) = folders.pop() {
        let failed = |e| Error::io("read", &root.join(&folder), &e);
        for entry in fs::read_dir(root.join(&folder)).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            if wanted(&entry.file_name().to_string_lossy()) {
                let list = if entry.path().is_dir() { &mut folders } else { &mut files };
                list.push(folder.join(entry.file_name()));
            }
        }
    }
    files.sort();
    Ok(files)
}
