//! SHA-256 in hexadecimal, as `sha256sum` prints it.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use sha2::{Digest, Sha256};

use super::walk::files_below;
use crate::error::{Error, Result};

pub fn sha256_bytes(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

pub fn sha256_file(path: &Path) -> Result<String> {
    let failed = |e| Error::io("read", path, &e);
    let mut reader = BufReader::with_capacity(1 << 16, File::open(path).map_err(failed)?);
    let mut hasher = Sha256::new();
    loop {
        let chunk = reader.fill_buf().map_err(failed)?;
        if chunk.is_empty() {
            return Ok(hex(&hasher.finalize()));
        }
        hasher.update(chunk);
        let length = chunk.len();
        reader.consume(length);
    }
}

/// Of all that reading `path` reads: a file, the parts in a folder, or a shapefile with the files
/// beside it. Names that start with `.` or `_` are no parts, as in Spark and pyarrow.
pub fn sha256_input(path: &Path) -> Result<String> {
    let parts: Vec<_> = if path.is_dir() {
        let names = files_below(path, |name| !name.starts_with(['.', '_']))?.into_iter();
        names.map(|name| (name.to_string_lossy().replace('\\', "/"), path.join(name))).collect()
    } else if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("shp")) {
        let beside = ["dbf", "prj", "cpg", "DBF", "PRJ", "CPG"].into_iter();
        let beside = beside.map(|end| (end.to_owned(), path.with_extension(end)));
        let beside = beside.filter(|(_, file)| file.exists());
        [("shp".to_owned(), path.to_owned())].into_iter().chain(beside).collect()
    } else {
        return sha256_file(path);
    };
    let lines = parts.iter().map(|(name, file)| Ok(format!("{}  {name}\n", sha256_file(file)?)));
    Ok(sha256_bytes(lines.collect::<Result<String>>()?.as_bytes()))
}

fn hex(digest: &[u8]) -> String {
    let digits = digest.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}
