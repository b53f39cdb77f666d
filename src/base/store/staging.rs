//! Replaces many files together: none takes its name until all are safely on disk.

use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;

use super::atomic::{AtomicFile, UNFINISHED, remove_file};
use super::walk::files_below;
use crate::error::{Error, Result};

/// A hidden folder inside the destination. Dropped before [`commit`](Self::commit), it vanishes
/// with all that was written to it.
pub struct Staging {
    folder: TempDir,
    destination: PathBuf,
    superseded: Vec<PathBuf>,
}

impl Staging {
    pub fn new(destination: &Path) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix(UNFINISHED).tempdir_in(destination);
        let folder = folder.map_err(|e| Error::io("write to", destination, &e))?;
        Ok(Self { folder, destination: destination.to_owned(), superseded: Vec::new() })
    }

    /// Where to write, in place of the destination.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn destination(&self) -> &Path {
        &self.destination
    }

    /// Unless it is replaced, this file of the destination is removed.
    pub fn supersede(&mut self, name: impl Into<PathBuf>) {
        self.superseded.push(name.into());
    }

    pub fn commit(self) -> Result<()> {
        let names = files_below(self.path(), |_| true)?;
        for name in &names {
            let path = self.destination.join(name);
            let folder = path.parent().unwrap_or(&self.destination);
            fs::create_dir_all(folder).map_err(|e| Error::io("create", folder, &e))?;
            if path.is_dir() {
                let cause = format!("cannot write {}: it is a folder", path.display());
                return Err(Error::new(cause, "move it away, or choose another output folder"));
            }
        }
        names.iter().try_for_each(|name| self.put_in_place(name))?;
        for name in self.superseded.iter().filter(|name| !names.contains(name)) {
            let path = self.destination.join(name);
            remove_file(&path)?;
            // This fails, as it should, while the folder holds anything.
            let _ = path.parent().map(fs::remove_dir);
        }
        Ok(())
    }

    /// A folder of the destination may be a link to another disk, which only a copy can reach.
    fn put_in_place(&self, name: &Path) -> Result<()> {
        let (from, to) = (self.path().join(name), self.destination.join(name));
        match fs::rename(&from, &to) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
                let mut copy = AtomicFile::create(&to)?;
                let copied =
                    fs::File::open(&from).and_then(|mut file| io::copy(&mut file, &mut copy));
                copied.map_err(|e| Error::io("write", &to, &e)).and_then(|_| copy.commit())
            }
            renamed => renamed.map_err(|e| Error::io("write", &to, &e)),
        }
    }
}
