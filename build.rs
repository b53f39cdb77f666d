//! Fingerprints the source of the model, so that no run is taken from the cache after an edit to it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

const MODEL: &str = "src/units.rs src/random.rs src/event.rs src/input src/spatial src/osm \
                     src/network src/demand src/calibration src/schedule src/radio src/state src/interface src/median.rs src/strategies \
                     src/sim src/bound src/results src/pipeline/run \
                     data/sources.csv data/links.csv";

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for path in MODEL.split_whitespace() {
        println!("cargo::rerun-if-changed={path}");
        hash_files(Path::new(path), &mut hasher)?;
    }
    println!("cargo::rustc-env=MODEL_FINGERPRINT={:016x}", hasher.finish());
    Ok(())
}

fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        return fs::read(path).map(|bytes| bytes.hash(hasher));
    }
    let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
    let mut entries = entries.collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash_files(entry, hasher))
}
