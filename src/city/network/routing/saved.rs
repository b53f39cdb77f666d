//! The parts of a routing index as files, so that later commands need not build them again.
//!
//! A file is named after what it is built from. It holds a checksum of that name and of the part,
//! and then the part. One that is missing, damaged or renamed is simply built anew.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::store::AtomicFile;

/// Raised whenever a part changes its form or its meaning.
const VERSION: u32 = 1;

#[derive(Debug)]
pub(super) struct Folder {
    pub path: PathBuf,
    /// Whether new parts are saved in it.
    pub writable: bool,
}

impl Folder {
    pub(super) fn load_or_build<T>(
        &self,
        part: &str,
        fingerprint: &str,
        build: impl FnOnce() -> T,
    ) -> T
    where
        T: Serialize + DeserializeOwned,
    {
        let name = format!("{fingerprint:.32}-{VERSION}.{part}");
        self.load(&name).unwrap_or_else(|| {
            let built = build();
            // A failure to save costs the next command some time, and no result.
            let _ = self.writable.then(|| self.save(&name, &built));
            built
        })
    }

    fn load<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let file = fs::read(self.path.join(name)).ok()?;
        let (_, bytes) =
            file.split_first_chunk().filter(|(sum, bytes)| **sum == checksum(name, bytes))?;
        postcard::from_bytes(bytes).ok()
    }

    fn save(&self, name: &str, part: &impl Serialize) -> Option<()> {
        let bytes = postcard::to_stdvec(part).ok()?;
        let mut file = AtomicFile::create(&self.path.join(name)).ok()?;
        file.write_all(&checksum(name, &bytes)).and_then(|()| file.write_all(&bytes)).ok()?;
        file.commit_unsynced().ok()
    }
}

fn checksum(name: &str, bytes: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(name.as_bytes());
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}
