//! Values gathered under a key, such as a tick or a source, and aggregated by that key.

use std::collections::BTreeMap;

use polars::prelude::{Column, DataFrame, DataType, GroupBy, PolarsResult};

use super::estimate::Estimate;

const KEY: &str = "key";
const SOUND: &str = "each column is numeric, and has a value for each key";

/// A table with a key and `N` values in each row.
pub(super) struct Observations<const N: usize> {
    keys: Vec<u32>,
    columns: [Vec<f64>; N],
}

impl<const N: usize> Default for Observations<N> {
    fn default() -> Self {
        Self { keys: Vec::new(), columns: std::array::from_fn(|_| Vec::new()) }
    }
}

#[expect(deprecated, reason = "polars points to its lazy engine, which is too slow to build")]
impl<const N: usize> Observations<N> {
    pub(super) fn add(&mut self, key: u32, values: [f64; N]) {
        self.keys.push(key);
        self.columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
    }

    /// Each seed must have given a key at most one row.
    pub(super) fn estimates(self) -> BTreeMap<u32, [Estimate; N]> {
        let aggregated = self.aggregate(|by| Ok([by.count()?, by.mean()?, by.var(1)?]));
        let estimate = |[count, mean, variance]: [Option<f64>; 3]| {
            Estimate::of_mean(count.expect(SOUND) as usize, mean.expect(SOUND), variance)
        };
        aggregated.into_iter().map(|(key, columns)| (key, columns.map(estimate))).collect()
    }

    pub(super) fn sums(self) -> BTreeMap<u32, [f64; N]> {
        let aggregated = self.aggregate(|by| Ok([by.sum()?]));
        let sum = |[sum]: [Option<f64>; 1]| sum.expect(SOUND);
        aggregated.into_iter().map(|(key, columns)| (key, columns.map(sum))).collect()
    }

    /// For each key and column, the value of each aggregate. polars takes a group's rows in their
    /// order, so the number of threads does not matter.
    fn aggregate<const A: usize>(
        self,
        aggregates: fn(&GroupBy) -> PolarsResult<[DataFrame; A]>,
    ) -> Vec<(u32, [[Option<f64>; A]; N])> {
        if self.keys.is_empty() {
            return Vec::new();
        }
        let values = self.columns.into_iter().enumerate();
        let values = values.map(|(index, values)| Column::new(index.to_string().into(), values));
        let columns = [Column::new(KEY.into(), self.keys)].into_iter().chain(values).collect();
        let table = DataFrame::new_infer_height(columns).expect(SOUND);
        let tables = table.group_by_stable([KEY]).and_then(|by| aggregates(&by)).expect(SOUND);
        let read = |column: &Column| -> Vec<_> {
            column.cast(&DataType::Float64).expect(SOUND).f64().expect(SOUND).iter().collect()
        };
        let tables = tables.map(|table| table.columns().iter().map(read).collect::<Vec<_>>());
        let row = |(row, key): (usize, &Option<f64>)| {
            let of_column = |column: usize| tables.each_ref().map(|table| table[column + 1][row]);
            (key.expect(SOUND) as u32, std::array::from_fn(of_column))
        };
        tables[0][0].iter().enumerate().map(row).collect()
    }
}
