//! Reads some runs' rows out of a large table, one run at a time.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::results::{Folder, RunRow, Table};

/// Those of one run, which may be too many to hold.
pub(super) type Rows<'a, T> = &'a mut dyn Iterator<Item = T>;

/// The runs to read, by id, each with the index of its strategy.
pub(super) struct Wanted<'a> {
    pub folder: &'a Folder,
    pub runs: BTreeMap<u64, (usize, &'a RunRow)>,
    pub strategies: usize,
}

impl Wanted<'_> {
    /// Adds each wanted run that has rows in the table to what its strategy has gathered, and stops
    /// reading after the last.
    pub(super) fn gather<T: Table, G: Default>(
        &self,
        run_id: fn(&T) -> u64,
        add: impl Fn(&mut G, &RunRow, Rows<T>),
    ) -> Result<Vec<G>> {
        let mut gathered: Vec<_> = (0..self.strategies).map(|_| G::default()).collect();
        if !self.folder.has::<T>() {
            return Ok(gathered);
        }
        let (mut rows, mut left) = (self.folder.rows::<T>()?.peekable(), self.runs.len());
        while let Some(first) = rows.next().filter(|_| left > 0).transpose()? {
            let Some(&(index, run)) = self.runs.get(&run_id(&first)) else { continue };
            let same_run =
                |row: &Result<T>| row.as_ref().is_ok_and(|row| run_id(row) == run.run_id);
            let rest = std::iter::from_fn(|| rows.next_if(same_run)?.ok());
            add(&mut gathered[index], run, &mut std::iter::once(first).chain(rest));
            left -= 1;
        }
        Ok(gathered)
    }
}
