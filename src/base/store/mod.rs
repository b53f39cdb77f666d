//! Files on disk: atomic writes, content hashes, and typed rows in Parquet.

mod atomic;
mod hash;
mod metadata;
pub mod parquet;
pub mod row;
mod staging;
mod stream;
#[cfg(test)]
mod tests;

pub use atomic::{AtomicFile, remove_file, remove_unfinished, write_atomic};
pub(crate) use hash::sha256_of;
pub use hash::{sha256_bytes, sha256_file};
pub use metadata::{FORMAT_VERSION, InputHash, Metadata, Scenario};
pub use staging::{Staging, move_file};
pub use stream::TableWriter;
