//! Origin-destination tables: long, with a row for each pair, or wide, as a matrix.

use std::path::Path;

use rand::distr::weighted::WeightedIndex;

use super::columns::Field;
use super::end_columns::EndColumns;
use super::ends::Ends;
use super::notes;
use super::snapping::Snapper;
use super::zones::suggests_zones;
use crate::demand::generating::places::Places;
use crate::demand::report::{Cause, Ledger};
use crate::demand::settings::DemandSettings;
use crate::error::{Error, Result};
use crate::input::{Column, Reading, Row, Table, same_name};

const HEAVIEST_ROW: f64 = 1e15;

pub(crate) fn read(
    path: &Path,
    settings: &DemandSettings,
    snapper: &Snapper,
) -> Result<(Places, Ledger)> {
    let table = Table::read_sheet(path, settings.sheet.as_deref())?;
    match EndColumns::of_trips(&table, settings) {
        Ok(columns) => {
            let weight = Field::Weight.require(&table, &settings.columns)?;
            flows(&table, columns, weight, table.reading(), settings, snapper)
        }
        Err(_) if let Some(labels) = row_labels(&table) => {
            let corner = table.heading(labels);
            let [from, to] =
                if suggests_zones(corner) { [corner, "column zone"] } else { ["row", "column"] };
            let long = table.unpivot(labels, [from, to, "cell"])?;
            let columns: Vec<_> = long.columns().collect();
            let mut reading = Reading::of(table.name());
            reading.add(
                "layout",
                "a matrix from rows to columns; each cell that is not 0 counts as a row",
            );
            flows(
                &long,
                [columns[0], columns[1]].map(EndColumns::Single),
                columns[2],
                reading,
                settings,
                snapper,
            )
        }
        Err(error) => Err(error),
    }
}

/// The column of origins, if the table is a matrix: the other headings are numbers, or come back as
/// the labels of rows. In Parquet, pandas puts the labels last.
fn row_labels(table: &Table) -> Option<Column> {
    let is_number = |column: Column| table.heading(column).parse::<f64>().is_ok();
    let index = table.columns().find(|&column| table.heading(column) == "__index_level_0__");
    let labels = index.or(table.columns().next()).filter(|&column| !is_number(column))?;
    let others = || table.columns().filter(move |&column| column != labels);
    let names = |row: Row<'_>, column| {
        !row.is_blank(labels) && same_name(table.heading(column), row.text(labels))
    };
    let comes_back = |row: Row| others().any(|column| names(row, column));
    (others().next().is_some_and(is_number) || table.rows().take(100).any(comes_back))
        .then_some(labels)
}

fn flows(
    table: &Table,
    columns: [EndColumns; 2],
    weight: Column,
    mut reading: Reading,
    settings: &DemandSettings,
    snapper: &Snapper,
) -> Result<(Places, Ledger)> {
    let ends = Ends::new(table, columns, settings, snapper)?;
    let (mut ledger, mut flows) = (Ledger::new(table), Vec::new());
    for row in table.rows() {
        let weight = row.try_number(weight)?.filter(|w| (0.0..=HEAVIEST_ROW).contains(w));
        let flow =
            ends.of(row)?.and_then(|pair| Ok((pair, weight.ok_or(Cause::BadWeight)?, row.line())));
        flows.extend(ledger.admit(row.line(), flow));
    }
    ledger.close()?;
    flows.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let weights = WeightedIndex::new(flows.iter().map(|flow| flow.1)).map_err(|_| {
        Error::new(
            format!("every usable row of {} has a weight of 0", table.name()),
            "give some pair a weight above 0",
        )
    })?;
    ends.describe(&mut reading);
    let total: f64 = flows.iter().map(|flow| flow.1).sum();
    reading.add(
        "weights",
        format!("{total:.1} in all; they say where trips go, and the model says how many"),
    );
    ledger.readings = [reading].into_iter().chain(ends.zones_reading()).collect();
    ledger.notes.extend(notes::on_places(table, &ends, settings, snapper));
    let advice = "all rows are added up, so keep those of one period and mode, or name the table in `demand.file`";
    ledger.notes.extend(table.overlooked("time period hour mode", advice));
    let pairs = flows.iter().map(|flow| (flow.0, flow.2)).collect();
    Ok((Places::Table { pairs, weights, areas: ends.areas }, ledger))
}
