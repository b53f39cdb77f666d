//! Joined extracts repeat elements. If they are of two dates, the newest version of each counts.

use std::cmp::Reverse;

use super::element::{Element, Stamp};
use crate::error::{Error, Result};

/// The elements of one kind that are kept.
pub(super) struct Versions<T> {
    /// In the order of ids, and each once, after [`sort`](Self::sort).
    pub all: Vec<Element<T>>,
    /// How many older versions were dropped.
    pub outdated: usize,
    sorted: usize,
    /// The ids of those that have a newer version which is not kept.
    superseded: Vec<i64>,
}

impl<T> Default for Versions<T> {
    fn default() -> Self {
        Self { all: Vec::new(), outdated: 0, sorted: 0, superseded: Vec::new() }
    }
}

impl<T: PartialEq> Versions<T> {
    /// `kind` names an element in a message.
    pub(super) fn sort(&mut self, kind: &str) -> Result<()> {
        if self.sorted == self.all.len() {
            return Ok(());
        }
        self.all.sort_unstable_by_key(|element| (element.id, Reverse(element.version)));
        let mut conflict = None;
        self.all.dedup_by(|copy, newest| {
            let same = copy.id == newest.id;
            if same && (1..newest.version).contains(&copy.version) {
                self.outdated += 1;
            } else if same && copy.content != newest.content {
                conflict = Some(copy.id);
            }
            same
        });
        self.sorted = self.all.len();
        conflict.map_or(Ok(()), |id| Err(ambiguous(kind, id)))
    }

    /// Notes a version that the file holds. A newer one may have left the window, or lost its tags.
    pub(super) fn compare(&mut self, stamp: Stamp) {
        let outdates = |index: usize| (1..stamp.version).contains(&self.all[index].version);
        if find(&self.all, stamp.id).is_some_and(outdates) {
            self.superseded.push(stamp.id);
        }
    }

    pub(super) fn drop_superseded(&mut self) {
        self.superseded.sort_unstable();
        self.all.retain(|element| self.superseded.binary_search(&element.id).is_err());
        self.outdated += self.sorted - self.all.len();
        self.sorted = self.all.len();
    }
}

pub(super) fn find<T>(sorted: &[Element<T>], id: i64) -> Option<usize> {
    sorted.binary_search_by_key(&id, |element| element.id).ok()
}

pub(super) fn ambiguous(kind: &str, id: i64) -> Error {
    Error::new(
        format!("{kind} {id} has two versions, and no version number tells which is newer"),
        "join extracts of one date, or extracts that keep their version numbers",
    )
}
