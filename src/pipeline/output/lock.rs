//! Who may write to an output folder.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use super::contents::{self, CACHE};
use crate::error::{Error, Result};
use crate::pipeline::console;
use crate::results::ROUTING_CACHE;
use crate::store::remove_unfinished;

/// A turn at an output folder. The system ends it with the process, however that ends.
pub(super) struct Lock {
    _file: File,
}

impl Lock {
    /// For a shard: any number of them can add to the cache at once.
    pub(super) fn shared(out: &Path) -> Result<Self> {
        let file = open(out)?;
        acquire(out, file.try_lock_shared(), || file.lock_shared());
        Ok(Self { _file: file })
    }

    /// Being alone, it also clears away what killed processes left unfinished.
    pub(super) fn exclusive(out: &Path) -> Result<Self> {
        let file = open(out)?;
        if acquire(out, file.try_lock(), || file.lock()) {
            let mut folders = contents::folders(out).into_iter().chain([ROUTING_CACHE.into()]);
            folders.try_for_each(|folder| remove_unfinished(&out.join(folder)))?;
        }
        Ok(Self { _file: file })
    }
}

fn open(out: &Path) -> Result<File> {
    let cache = out.join(CACHE);
    fs::create_dir_all(&cache).map_err(|e| Error::io("create", &cache, &e))?;
    let path = cache.join("lock");
    let file = File::options().read(true).append(true).create(true).open(&path);
    file.map_err(|e| Error::io("write", &path, &e))
}

/// Some cluster file systems have no locks. Each file is still written whole or not at all.
fn acquire(
    out: &Path,
    attempt: std::result::Result<(), TryLockError>,
    wait: impl FnOnce() -> std::io::Result<()>,
) -> bool {
    let locked = match attempt {
        Ok(()) => Ok(()),
        Err(TryLockError::Error(error)) => Err(error),
        Err(TryLockError::WouldBlock) => {
            console::note(format!("Waiting for another odtsim to finish with {}", out.display()));
            wait()
        }
    };
    let warn = |error: &std::io::Error| {
        let out = out.display();
        console::note(format!(
            "warning: cannot lock {out} ({error}); write one sweep there at a time"
        ));
    };
    locked.inspect_err(warn).is_ok()
}
