//! Reads Parquet whole, or a few columns and rows at a time. Rows are counted from 1, through the
//! parts in the order of their paths.

use std::ops::ControlFlow;

use arrow_array::{Array, RecordBatch};
use arrow_schema::DataType;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use super::parts::{Part, damaged, guarded};
use super::{Column, Moment, Parts, Table, arrays};
use crate::error::{Error, Result};
use crate::units::Time;

const ROWS_PER_BATCH: usize = 1 << 14;

/// Some columns of some rows of a part.
struct Batch<'a> {
    part: &'a Part,
    fields: &'a [usize],
    values: RecordBatch,
    first_line: u32,
}

impl Parts {
    fn empty_table(&self) -> Table {
        Table::new(&self.name, self.header.clone(), self.format.clone())
    }

    pub fn whole(&self) -> Result<Table> {
        let rows = self.rows() as usize;
        Table::ensure_size(rows, rows.saturating_mul(self.header.len()))
            .map_err(|e| e.within(&self.name))?;
        self.select(&self.empty_table().columns().collect::<Vec<_>>(), |_| true)
    }

    /// The first rows, from which to tell what the columns hold.
    pub fn top(&self) -> Result<Table> {
        let mut table = self.empty_table();
        self.each_batch(&table.columns().collect::<Vec<_>>(), |batch| {
            batch.add_to(&mut table, &mut |_| true)?;
            Ok(if table.rows().len() < ROWS_PER_BATCH {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        })?;
        Ok(table)
    }

    /// The rows whose number passes `keep`, with empty cells outside `columns`.
    pub fn select(&self, columns: &[Column], mut keep: impl FnMut(u32) -> bool) -> Result<Table> {
        let mut table = self.empty_table();
        self.each_batch(columns, |batch| {
            batch.add_to(&mut table, &mut keep).map(ControlFlow::Continue)
        })?;
        Ok(table)
    }

    /// Goes through all the rows in small tables, with empty cells outside `columns`.
    pub fn scan(
        &self,
        columns: &[Column],
        mut each: impl FnMut(&Table) -> Result<()>,
    ) -> Result<()> {
        self.each_batch(columns, |batch| {
            let mut table = self.empty_table();
            batch.add_to(&mut table, &mut |_| true)?;
            each(&table).map(ControlFlow::Continue)
        })
    }

    /// Gives each timestamp of a column with the number of its row, without spelling it out. Gives
    /// none, and returns false, unless the column holds timestamps in every part.
    pub fn scan_timestamps(
        &self,
        column: Column,
        mut each: impl FnMut(u32, Moment),
    ) -> Result<bool> {
        let is_timestamp = |field: &(Column, DataType)| {
            field.0 == column && matches!(field.1, DataType::Timestamp(..))
        };
        if !self.parts.iter().all(|part| part.fields.iter().any(is_timestamp)) {
            return Ok(false);
        }
        self.each_batch(&[column], |batch| {
            let (array, meant) = (batch.values.column(0), &batch.part.fields[batch.fields[0]].1);
            let offset =
                matches!(array.data_type(), DataType::Timestamp(_, Some(_))).then_some(Time::ZERO);
            let milliseconds = arrays::milliseconds(array, meant)
                .ok_or_else(|| damaged("a column of timestamps holds none"))?;
            for index in (0..array.len()).filter(|&index| array.is_valid(index)) {
                if let Some(moment) =
                    Moment::at(Time(milliseconds(index)), offset).filter(Moment::is_in_calendar)
                {
                    each(batch.first_line + index as u32, moment);
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(true)
    }

    fn each_batch(
        &self,
        columns: &[Column],
        mut each: impl FnMut(Batch) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let mut first_line = 1;
        for part in &self.parts {
            let fields: Vec<_> =
                (0..part.fields.len()).filter(|&i| columns.contains(&part.fields[i].0)).collect();
            let in_part = |error: Error| error.within(part.path.display());
            let file = super::files::open(&part.path)?;
            let mask =
                ProjectionMask::roots(part.metadata.parquet_schema(), fields.iter().copied());
            let builder =
                ParquetRecordBatchReaderBuilder::new_with_metadata(file, part.metadata.clone());
            let builder = builder.with_projection(mask).with_batch_size(ROWS_PER_BATCH);
            let mut batches = guarded(|| builder.build().map_err(damaged)).map_err(in_part)?;
            while let Some(values) =
                guarded(|| batches.next().transpose().map_err(damaged)).map_err(in_part)?
            {
                let rows = values.num_rows() as u32;
                if each(Batch { part, fields: &fields, values, first_line })?.is_break() {
                    return Ok(());
                }
                first_line += rows;
            }
        }
        Ok(())
    }
}

impl Batch<'_> {
    fn add_to(&self, table: &mut Table, keep: &mut impl FnMut(u32) -> bool) -> Result<()> {
        let mut cells = vec![String::new(); table.columns().len()];
        self.part.constants.iter().for_each(|(column, value)| cells[column.0].clone_from(value));
        let fields =
            self.fields.iter().map(|&field| &self.part.fields[field]).zip(self.values.columns());
        let spellers: Vec<_> = fields
            .map(|((column, meant), array)| (column, array, arrays::speller(array, meant)))
            .collect();
        for (line, index) in
            (self.first_line..).zip(0..self.values.num_rows()).filter(|row| keep(row.0))
        {
            for (column, array, spell) in &spellers {
                cells[column.0] = if array.is_null(index) { String::new() } else { spell(index) };
            }
            table
                .push(line, cells.iter().map(|cell| cell.trim()))
                .map_err(|e| e.within(self.part.path.display()))?;
        }
        Ok(())
    }
}
