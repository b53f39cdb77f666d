//! The main findings as plain text, in one screen.

use crate::analysis::{Entry, Section, Table};
use crate::figures::text::{printable, wrap};

const WIDTH: usize = 110;
const HEIGHT: usize = 34;
const MOST_NOTE_LINES: usize = 14;
const MOST_TABLE_LINES: usize = 12;
const GAP: &str = "  ";
const REST: &str = "All findings and their tables are in findings.md and the report.";

type Lines = Vec<String>;

/// Takes as much as fits: the notes, then the first section with its first table, then a finding of
/// each other section in turn.
pub(super) fn terminal(notes: &[String], sections: &[Section]) -> String {
    let mut lines: Lines = notes.iter().flat_map(|note| fold(note, WIDTH)).collect();
    lines.truncate(MOST_NOTE_LINES);
    let mut parts: Vec<_> = sections.iter().map(|section| bullets(section).into_iter()).collect();
    let mut shown = vec![Lines::new(); sections.len()];
    let mut room = HEIGHT - lines.len() - 2;
    let mut show = |index: usize, part: Lines| {
        let heading = [String::new()].into_iter().chain(fold(&sections[index].heading, WIDTH));
        let block: Lines = heading.filter(|_| shown[index].is_empty()).chain(part).collect();
        let fits = block.len() <= room;
        if fits {
            room -= block.len();
            shown[index].extend(block);
        }
        fits
    };
    if let Some(first) = sections.first() {
        let table = first.tables.first().and_then(grid);
        parts[0].by_ref().chain(table).all(|part| show(0, part));
    }
    let mut open: Vec<_> = (1..sections.len()).collect();
    while !open.is_empty() {
        open.retain(|&index| parts[index].next().is_some_and(|part| show(index, part)));
    }
    lines.extend(shown.into_iter().flatten().chain([String::new(), REST.to_owned()]));
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn length(text: &str) -> usize {
    text.chars().count()
}

fn fold(text: &str, width: usize) -> Lines {
    wrap(&printable(text), |line| length(line) <= width)
}

fn bullets(section: &Section) -> Vec<Lines> {
    let bullet = |finding: &String| {
        let starts = ["- "].into_iter().chain(std::iter::repeat("  "));
        starts.zip(fold(finding, WIDTH - 2)).map(|(start, line)| format!("{start}{line}")).collect()
    };
    section.findings.iter().map(bullet).collect()
}

/// `None` if it is too long or too wide.
fn grid(table: &Table) -> Option<Lines> {
    let header = table.header.iter().map(|name| printable(name)).collect();
    let texts = |row: &Vec<Entry>| row.iter().map(|entry| printable(entry.as_str())).collect();
    let rows: Vec<Vec<_>> = [header].into_iter().chain(table.rows.iter().map(texts)).collect();
    let width = |column: usize| rows.iter().map(|row| length(&row[column])).max().unwrap_or(0);
    let widths: Vec<_> = (0..table.header.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cell =
            |(column, (text, &width)): (usize, (&String, &usize))| match table.is_numeric(column) {
                true => format!("{GAP}{text:>width$}"),
                false => format!("{GAP}{text:width$}"),
            };
        row.iter().zip(&widths).enumerate().map(cell).collect::<String>()
    };
    let fits = rows.len() < MOST_TABLE_LINES && length(&line(&rows[0])) <= WIDTH;
    let caption = fold(&format!("{}:", table.caption), WIDTH - GAP.len());
    let caption = caption.into_iter().map(|line| format!("{GAP}{line}"));
    fits.then(|| caption.chain(rows.iter().map(line)).collect())
}
