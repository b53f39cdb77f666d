//! Replaces many files together: none takes its name until all are safely on disk.

use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;

use super::atomic::{AtomicFile, UNFINISHED, remove_file};
use crate::error::{Error, Result};

/// A hidden folder inside the destination. When it is dropped, it vanishes with all that has not
/// been moved out of it.
pub struct Staging(TempDir);

impl Staging {
    pub fn new(destination: &Path) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix(UNFINISHED).tempdir_in(destination);
        folder.map(Self).map_err(|e| Error::io("write to", destination, &e))
    }

    /// Where to write, in place of the destination.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// The files that were written, by their paths from there, in order.
    pub fn names(&self) -> Result<Vec<PathBuf>> {
        let (mut files, mut folders) = (Vec::new(), vec![PathBuf::new()]);
        while let Some(folder) = folders.pop() {
            let failed = |e| Error::io("read", &self.path().join(&folder), &e);
            for entry in fs::read_dir(self.path().join(&folder)).map_err(failed)? {
                let entry = entry.map_err(failed)?;
                let list = if entry.path().is_dir() { &mut folders } else { &mut files };
                list.push(folder.join(entry.file_name()));
            }
        }
        files.sort();
        Ok(files)
    }
}

/// A folder on the way may be a link to another disk, which only a copy can reach.
pub fn move_file(from: &Path, to: &Path) -> Result<()> {
    match fs::rename(from, to) {
        Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
            let mut copy = AtomicFile::create(to)?;
            let copied = fs::File::open(from).and_then(|mut file| io::copy(&mut file, &mut copy));
            copied.map_err(|e| Error::io("write", to, &e))?;
            copy.commit().and_then(|()| remove_file(from))
        }
        renamed => renamed.map_err(|e| Error::io("write", to, &e)),
    }
}
