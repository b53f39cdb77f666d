//! Counts of what was sent, by kind of message.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Deserializer, Serialize};

/// A message's size with the least header that any network needs: sender, sequence number, kind and
/// hop count. On the air, GeoNetworking's takes its place.
pub(super) fn message_bytes(content_bytes: u32) -> u64 {
    8 + u64::from(content_bytes)
}

/// Under this name, serde does not try to borrow it.
type Literal = &'static str;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Traffic {
    #[serde(deserialize_with = "intern")]
    pub kind: Literal,
    /// Each message once, however far it went.
    pub messages: u64,
    /// Each message, and each time that a relay repeated it.
    pub transmissions: u64,
    /// The size of the messages, each once, with its header.
    pub bytes: u64,
}

#[derive(Debug, Default)]
pub(crate) struct TrafficLog(Vec<Traffic>);

impl TrafficLog {
    /// `bytes` is `None` for a message that an earlier delivery has counted.
    pub(crate) fn count(&mut self, kind: &'static str, bytes: Option<u32>, transmissions: u32) {
        // A kind is nearly always the very same literal, which is quicker to see than equal text.
        let find = |same: fn(&str, &str) -> bool| {
            self.0.iter().position(|traffic| same(traffic.kind, kind))
        };
        let index =
            find(|a, b| std::ptr::eq(a, b)).or_else(|| find(|a, b| a == b)).unwrap_or_else(|| {
                self.0.push(Traffic { kind, messages: 0, transmissions: 0, bytes: 0 });
                self.0.len() - 1
            });
        let traffic = &mut self.0[index];
        traffic.messages += u64::from(bytes.is_some());
        traffic.transmissions += u64::from(transmissions);
        traffic.bytes += bytes.map_or(0, message_bytes);
    }

    /// In alphabetical order of kind.
    pub(crate) fn totals(&self) -> Vec<Traffic> {
        let mut totals = self.0.clone();
        totals.sort_by_key(|traffic| traffic.kind);
        totals
    }
}

/// Kinds of message are few, so each name is kept for good.
fn intern<'de, D: Deserializer<'de>>(from: D) -> Result<Literal, D::Error> {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let name = String::deserialize(from)?;
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
    names.insert(name);
    Ok(name)
}
