//! Writes that either happen whole or leave the earlier file as it was.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use close_err::Closable;
use tempfile::NamedTempFile;

use crate::error::{Error, Result};

pub(super) const UNFINISHED: &str = ".odtsim-partial-";

/// A file that takes its name only on [`commit`](Self::commit). Dropped before that, it vanishes.
pub struct AtomicFile {
    temporary: NamedTempFile,
    path: PathBuf,
}

impl AtomicFile {
    /// Creates the missing folders too.
    pub fn create(path: &Path) -> Result<Self> {
        let folder = path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder).map_err(|e| Error::io("create", folder, &e))?;
        // `make_in` keeps the usual permissions, where a plain temporary file is private.
        let temporary = tempfile::Builder::new()
            .prefix(UNFINISHED)
            .make_in(folder, |name| fs::File::create_new(name))
            .map_err(|e| Error::io("write", path, &e))?;
        Ok(Self { temporary, path: path.to_owned() })
    }

    /// A write can fail long after it returned, as under a quota on a network file system. Only
    /// syncing and closing the file tell, so both come before it takes its name.
    pub fn commit(self) -> Result<()> {
        let Self { temporary, path } = self;
        let (file, name) = temporary.into_parts();
        let closed = sync(&file).and_then(|()| file.close());
        let named = closed.and_then(|()| name.persist(&path).map_err(|e| e.error));
        named.map_err(|e| Error::io("write", &path, &e))
    }

    /// For a file that carries its own checksum.
    pub fn commit_unsynced(self) -> Result<()> {
        let Self { temporary, path } = self;
        temporary.persist(&path).map(drop).map_err(|e| Error::io("write", &path, &e.error))
    }
}

/// Some file systems cannot sync at all, which is no failure of this write.
fn sync(file: &fs::File) -> io::Result<()> {
    file.sync_all().or_else(|error| match error.kind() {
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
        _ => Err(error),
    })
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.temporary.as_file_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.temporary.as_file_mut().flush()
    }
}

pub fn write_atomic(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(bytes).map_err(|e| Error::io("write", path, &e))?;
    file.commit()
}

/// Removes a file, if it is there.
pub fn remove_file(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(e) if e.kind() != io::ErrorKind::NotFound => Err(Error::io("remove", path, &e)),
        _ => Ok(()),
    }
}

/// Removes what killed writers left in `folder`. Nobody may be writing there.
pub fn remove_unfinished(folder: &Path) -> Result<()> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(UNFINISHED))
        .map(|entry| entry.path())
        .try_for_each(|path| match path.is_dir() {
            true => fs::remove_dir_all(&path).map_err(|e| Error::io("remove", &path, &e)),
            false => remove_file(&path),
        })
}
