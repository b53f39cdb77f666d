//! Fingerprints the source of the model, so that no run is taken from the cache after an edit to it,
//! and finds what the linker can do to make the program smaller.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, io};

const MODEL: &str = "src/base src/city src/engine src/strategies src/tables/bound src/tables/results \
                     src/pipeline/run data/sources.csv data/links.csv";

/// To fold functions that are the same, and to pack the table of relocations.
const SHRINKING: [&str; 2] = ["-Wl,--icf=all", "-Wl,-z,pack-relative-relocs"];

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
    for option in SHRINKING.into_iter().filter(|option| works(option).unwrap_or(false)) {
        println!("cargo::rustc-link-arg-bins={option}");
    }
    Ok(())
}

/// Whether an empty program links with this option, and then runs. A user's own linker is left alone.
fn works(option: &str) -> Option<bool> {
    let var = |name| env::var(name).ok().filter(|value| !value.is_empty());
    if var("RUSTC_LINKER").or(var("CARGO_ENCODED_RUSTFLAGS")).is_some()
        || var("HOST") != var("TARGET")
    {
        return None;
    }
    let program = Path::new(&var("OUT_DIR")?).join("empty");
    let source = program.with_extension("rs");
    fs::write(&source, "fn main() {}").ok()?;
    let succeeds = |command: &mut Command| {
        command.stderr(Stdio::null()).status().is_ok_and(|end| end.success())
    };
    let mut rustc = Command::new(var("RUSTC")?);
    rustc.arg(&source).arg("-o").arg(&program).arg(format!("-Clink-arg={option}"));
    Some(succeeds(&mut rustc) && succeeds(&mut Command::new(&program)))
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
