//! Files on disk: atomic writes, content hashes, and typed rows in Parquet.

mod atomic;
mod hash;
mod metadata;
pub(crate) mod parquet;
pub(crate) mod row;
mod stream;

pub(crate) use atomic::{AtomicFile, remove_file, remove_unfinished, write_atomic};
pub(crate) use hash::{sha256_bytes, sha256_file};
pub(crate) use metadata::{FORMAT_VERSION, InputHash, Metadata, Scenario};
pub(crate) use stream::TableWriter;
