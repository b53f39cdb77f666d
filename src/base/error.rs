//! The one error type: every failure tells the user what went wrong and what to do about it.

use std::io;
use std::path::Path;

/// A failure, with its cause and its remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}\n  fix: {remedy}")]
pub struct Error {
    cause: String,
    remedy: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[doc(hidden)]
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedy: remedy.into() }
    }

    /// A setting whose value is out of bounds. `wanted` completes "set KEY to ...".
    #[doc(hidden)]
    pub fn setting(key: &str, value: impl std::fmt::Display, wanted: &str) -> Self {
        Self::new(format!("`{key}` cannot be {value}"), format!("set `{key}` to {wanted}"))
    }

    /// A failed file operation. `action` is a verb such as "read" or "write".
    #[doc(hidden)]
    pub fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        let remedy = match error.kind() {
            io::ErrorKind::NotFound => "check the path, which is relative to the current folder",
            io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
                "check the permissions, or choose another path"
            }
            io::ErrorKind::StorageFull
            | io::ErrorKind::QuotaExceeded
            | io::ErrorKind::FileTooLarge => {
                "free some disk space, then run the same command again"
            }
            io::ErrorKind::IsADirectory => "name a file, not a folder",
            io::ErrorKind::NotADirectory | io::ErrorKind::AlreadyExists => {
                "a file stands where a folder is needed; choose another path"
            }
            _ => "check the path and the disk, then run the same command again",
        };
        Self::new(format!("cannot {action} {}: {error}", path.display()), remedy)
    }

    /// Says where the failure happened, as in "city.toml: ...".
    #[doc(hidden)]
    pub fn within(mut self, place: impl std::fmt::Display) -> Self {
        self.cause = format!("{place}: {}", self.cause);
        self
    }

    /// Adds a line under the remedy.
    #[doc(hidden)]
    pub fn noting(mut self, line: impl std::fmt::Display) -> Self {
        self.remedy = format!("{}\n  {line}", self.remedy);
        self
    }
}

/// Refuses a numeric setting outside `range`, and NaN.
pub fn ensure_within<T>(key: &str, value: T, range: std::ops::RangeInclusive<T>) -> Result<()>
where
    T: PartialOrd + std::fmt::Display,
{
    if range.contains(&value) {
        return Ok(());
    }
    let wanted = format!("a number from {} to {}", range.start(), range.end());
    Err(Error::setting(key, value, &wanted))
}
