//! Findings as Markdown.

use crate::analysis::{Entry, Section, Table};
use crate::figures::text::printable;

pub(super) fn markdown(title: &str, notes: &[String], sections: &[Section]) -> String {
    let mut blocks = vec![format!("# {}", escape(title))];
    blocks.extend(notes.iter().map(|note| escape(note)));
    for section in sections {
        blocks.push(format!("## {}", escape(&section.heading)));
        let findings: Vec<_> =
            section.findings.iter().map(|text| format!("- {}", escape(text))).collect();
        blocks.extend((!findings.is_empty()).then(|| findings.join("\n")));
        for table in &section.tables {
            blocks.extend([format!("{}.", escape(&table.caption)), grid(table)]);
        }
    }
    blocks.join("\n\n") + "\n"
}

fn grid(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
    let rule = |column| if table.is_numeric(column) { "--:" } else { "---" }.to_owned();
    let cell = |entry: &Entry| match entry {
        Entry::Judged(_, word) => format!("**{word}**"),
        other => escape(other.as_str()),
    };
    let mut lines = vec![
        line(table.header.iter().map(|name| escape(name)).collect()),
        line((0..table.header.len()).map(rule).collect()),
    ];
    lines.extend(table.rows.iter().map(|row| line(row.iter().map(cell).collect())));
    lines.join("\n")
}

/// Intervals keep their plain brackets: with no "](" and no definitions, brackets make no link.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        let follows_bracket = matches!(c, '(' | ':') && escaped.ends_with(']');
        if follows_bracket || "\\`*_<>&|~$#".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
