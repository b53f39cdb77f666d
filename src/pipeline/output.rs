//! The output folder: who may write to it, and what is cleared from it.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use super::console;
use crate::error::{Error, Result};
use crate::store::{remove_file, remove_unfinished};

pub(super) const CACHE: &str = "cache";
pub(super) const DEMAND_FILE: &str = "requests.parquet";

pub(super) const NETWORK: Series = Series {
    name: "network",
    files: &[
        "sources.parquet",
        "links.parquet",
        "points.parquet",
        "network.geojson",
        "report.json",
    ],
};
pub(super) const DEMAND: Series =
    Series { name: "demand", files: &[DEMAND_FILE, "unusable_rows.parquet"] };

/// Folders of one kind: the first is `name`, and the others are `name/1`, `name/2` and so on.
pub(super) struct Series {
    name: &'static str,
    files: &'static [&'static str],
}

impl Series {
    pub(super) fn folder(&self, place: usize) -> String {
        if place == 0 { self.name.to_owned() } else { format!("{}/{place}", self.name) }
    }

    /// Removes what a wider sweep wrote to the folders from `first` on, and nothing else.
    pub(super) fn remove_from(&self, out: &Path, first: usize) -> Result<()> {
        for folder in self.existing(out, first) {
            self.files.iter().try_for_each(|file| remove_file(&folder.join(file)))?;
            // This fails, as it should, if the user has put something there.
            let _ = fs::remove_dir(folder);
        }
        Ok(())
    }

    fn existing(&self, out: &Path, first: usize) -> impl Iterator<Item = std::path::PathBuf> {
        (first..).map(|place| out.join(self.folder(place))).take_while(|folder| folder.is_dir())
    }
}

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
            let series = NETWORK.existing(out, 0).chain(DEMAND.existing(out, 0));
            let others = ["", "figures"].map(|name| out.join(name));
            let cache = super::cache::folders(out);
            series.chain(others).chain(cache).try_for_each(|folder| remove_unfinished(&folder))?;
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
