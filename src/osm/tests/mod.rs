//! Tests of reading and downloading maps.

mod formats;
mod server;
mod tagging;

use super::collect::extract;
use super::{Extract, Filter};
use crate::error::Result;

const VILLAGE: &str = include_str!("../../../tests/fixtures/maps/village.osm");

fn read(bytes: impl AsRef<[u8]>) -> Result<Extract> {
    extract(|| Ok(bytes.as_ref()), &Filter::default())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{words:?} is not in {message:?}");
}
