//! The one way to open a user's file. It keeps a record, so the identity of a run follows from what
//! was really read for it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::store::{sha256_bytes, sha256_of};

/// The SHA-256 of each file that was opened.
pub type Opened = BTreeMap<PathBuf, String>;

thread_local! {
    static RECORD: RefCell<Option<Opened>> = const { RefCell::new(None) };
}

/// What `work` gives, and the files that it opens. It must open them on this thread.
pub fn recording<T>(work: impl FnOnce() -> T) -> (T, Opened) {
    let outer = RECORD.replace(Some(Opened::new()));
    let result = work();
    (result, RECORD.replace(outer).unwrap_or_default())
}

pub fn open(path: &Path) -> Result<File> {
    let open = || {
        let mut file = File::open(path)?;
        if RECORD.with_borrow(|record| record.as_ref().is_some_and(|all| !all.contains_key(path))) {
            let hash = sha256_of(&mut file)?;
            file.rewind()?;
            RECORD.with_borrow_mut(|record| record.as_mut()?.insert(path.to_owned(), hash));
        }
        Ok(file)
    };
    open().map_err(|error: io::Error| match error.kind() {
        io::ErrorKind::NotSeekable => Error::new(
            format!("{} is a pipe, which cannot be read again to repeat a run", path.display()),
            "save its content as a file",
        ),
        _ => Error::io("read", path, &error),
    })
}

/// The hash of a folder: of its files' hashes and names, as `sha256sum` lists them.
pub fn sha256_below(folder: &Path, opened: &Opened) -> Option<String> {
    let line = |(path, hash): (&PathBuf, &String)| {
        let name = path.strip_prefix(folder).ok()?.to_string_lossy().replace('\\', "/");
        Some(format!("{hash}  {name}\n"))
    };
    let lines: String = opened.iter().filter_map(line).collect();
    (!lines.is_empty()).then(|| sha256_bytes(lines.as_bytes()))
}
