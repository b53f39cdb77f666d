//! Fingerprints the source of the model, so that no run is taken from the cache after an edit to it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

const MODEL: &str = "src/base src/city src/engine src/strategies src/tables/bound src/tables/results \
                     src/pipeline/run data/sources.csv data/links.csv";

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    // A package lacks the other crates. It pins their version, which then stands for their source.
    let is_checkout = Path::new("src/engine").exists();
    env!("CARGO_PKG_VERSION").hash(&mut hasher);
    for path in MODEL.split_whitespace().filter(|path| is_checkout || Path::new(path).exists()) {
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
