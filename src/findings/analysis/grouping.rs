//! Groups the rows of a table by their keys, and joins each group to the seeds of the sweep.

use polars::prelude::{Column, DataFrame, GroupsIndicator, IdxCa, IdxSize, PolarsResult};
use polars_ops::frame::{DataFrameJoinOps, JoinArgs, JoinType, MaintainOrderJoin};

use super::sample::Sample;

const SEED: &str = "seed";
pub(super) const SOUND: &str = "each column has a value for each row";

/// In rising order. They are the rows of every sample that is joined to them.
pub(super) struct Seeds(Vec<u64>);

/// Some rows of a table, with a column for each of its measures.
pub(super) struct Measured<R> {
    pub rows: Vec<R>,
    pub keys: DataFrame,
    /// No two rows have the same keys and the same seed.
    pub seed: fn(&R) -> u64,
    pub measures: DataFrame,
}

/// The rows that have the same keys.
pub(super) struct Group<R> {
    /// At least one.
    pub rows: Vec<R>,
    /// With a row for each seed, which is null where the group lacks that seed.
    measures: DataFrame,
}

impl Seeds {
    pub(super) fn of(seeds: impl Iterator<Item = u64>) -> Self {
        let mut seeds: Vec<_> = seeds.collect();
        seeds.sort_unstable();
        seeds.dedup();
        Self(seeds)
    }

    pub(super) fn shared_with(&self, other: &Self) -> usize {
        self.0.iter().filter(|seed| other.0.binary_search(seed).is_ok()).count()
    }
}

impl<R: Clone> Measured<R> {
    /// In the order of their first rows.
    pub(super) fn groups(self, seeds: &Seeds) -> Vec<Group<R>> {
        if self.rows.is_empty() {
            return Vec::new();
        }
        let groups = rows_by_key(&self.keys);
        let joined = self.joined(&groups, seeds).expect(SOUND);
        let group = |(index, rows): (usize, &Vec<IdxSize>)| Group {
            rows: rows.iter().map(|&row| self.rows[row as usize].clone()).collect(),
            measures: joined.slice((index * seeds.0.len()) as i64, seeds.0.len()),
        };
        groups.iter().enumerate().map(group).collect()
    }

    /// The measures, with a row for each group and each seed.
    fn joined(&self, groups: &[Vec<IdxSize>], seeds: &Seeds) -> PolarsResult<DataFrame> {
        let seed_column = |seeds: Vec<u64>| [Column::new(SEED.into(), seeds)];
        let firsts = groups.iter().flat_map(|rows| std::iter::repeat_n(rows[0], seeds.0.len()));
        let wanted = self.keys.take(&IdxCa::from_vec("".into(), firsts.collect()))?;
        let wanted = wanted.hstack(&seed_column(seeds.0.repeat(groups.len())))?;
        let present = self.keys.hstack(&seed_column(self.rows.iter().map(self.seed).collect()))?;
        let present = present.hstack(self.measures.columns())?;
        let on = wanted.get_column_names();
        let how =
            JoinArgs { maintain_order: MaintainOrderJoin::Left, ..JoinArgs::new(JoinType::Left) };
        wanted.join(&present, &on, &on, how, None)?.select(self.measures.get_column_names())
    }
}

impl<R> Group<R> {
    pub(super) fn measures(&self) -> impl Iterator<Item = &str> {
        self.measures.columns().iter().map(|column| column.name().as_str())
    }

    /// Empty if there is no such measure.
    pub(super) fn sample(&self, measure: &str) -> Sample {
        let values = self.measures.column(measure).and_then(Column::f64);
        values.cloned().map(Sample).unwrap_or_default()
    }

    /// Of a count, for which no row means none.
    pub(super) fn counts(&self, measure: &str) -> Sample {
        self.sample(measure).0.iter().map(|count| count.or(Some(0.0))).collect()
    }
}

/// The numbers of the rows that agree in every column, in the order of each group's first.
pub(super) fn rows_by_key(keys: &DataFrame) -> Vec<Vec<IdxSize>> {
    let groups = keys.group_by_stable(keys.get_column_names()).expect(SOUND).into_groups();
    let rows = |group| match group {
        GroupsIndicator::Idx((_, rows)) => rows.to_vec(),
        GroupsIndicator::Slice([first, count]) => (first..first + count).collect(),
    };
    groups.iter().map(rows).collect()
}
