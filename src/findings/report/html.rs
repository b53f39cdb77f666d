//! The report: one page that needs no other file, no script and no network.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::assumptions::assumptions;
use super::inputs::Inputs;
use super::recipe::{command_line, settings_text};
use crate::analysis::{Entry, Section, Sweep, Table, served_rule};
use crate::figures::Figure;
use crate::figures::text::printable;
use crate::input::Reading;

const TEMPLATE: &str = include_str!("report.html");
const STYLE: &str = include_str!("report.css");
const MOST_ROWS: usize = 2000;
/// A longer table scrolls in a box of its own.
const LONG_TABLE: usize = 26;

pub(super) struct Page<'a> {
    pub sweep: &'a Sweep<'a>,
    pub warnings: &'a [String],
    pub notes: &'a [String],
    pub findings: &'a [Section],
    pub figures: &'a [Figure],
    pub summary: &'a Table,
    pub verdict: Option<&'a Section>,
    pub inputs: &'a Inputs,
    /// Its path from the report's folder.
    pub replay: Option<&'a str>,
}

impl Page<'_> {
    /// Fills the template's `<!-- slot:NAME -->` comments in one pass, so no text can make a slot.
    pub(super) fn html(&self) -> String {
        let mut parts = TEMPLATE.split("<!-- slot:");
        let start = parts.next().unwrap_or_default().to_owned();
        parts.fold(start, |page, part| {
            let (slot, rest) = part.split_once(" -->").expect("a slot is closed");
            page + self.slot(slot).as_str() + rest
        })
    }

    fn slot(&self, name: &str) -> String {
        let (sweep, metadata) = (self.sweep, self.sweep.metadata);
        match name {
            "title" => escape(&sweep.report.title),
            "style" => format!("<style>\n{STYLE}</style>"),
            "warnings" => each("aside", self.warnings),
            "notes" => each("p", self.notes),
            "verdict-link" => {
                self.verdict.map(|_| "<a href=\"#verdict\">Verdict</a>").unwrap_or_default().into()
            }
            "replay" => self.replay.map(replay_link).unwrap_or_default(),
            "findings" => self
                .findings
                .iter()
                .map(|found| section(found, "<article>", "h3") + "</article>\n")
                .collect(),
            "figures" => (1..).zip(self.figures).map(figure).collect(),
            "summary" => table(self.summary),
            "verdict" => self
                .verdict
                .map(|verdict| section(verdict, "<section id=\"verdict\">", "h2") + "</section>")
                .unwrap_or_default(),
            "assumptions" => table(&assumptions(sweep)),
            "command" => quick_xml::escape::escape(command_line(&metadata.command)).into(),
            "inputs" => inputs(sweep),
            "readings" => self.inputs.readings.iter().map(reading).collect(),
            "served" => escape(&served_rule(sweep)),
            "settings" => quick_xml::escape::escape(settings_text(&metadata.settings)).into(),
            "version" => {
                format!("{}, model version {}", env!("CARGO_PKG_VERSION"), metadata.model_version)
            }
            "credits" => each("p", &self.inputs.credits),
            _ => unreachable!("the template has no slot {name}"),
        }
    }
}

fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into()
}

fn each(tag: &str, texts: &[String]) -> String {
    texts.iter().map(|text| format!("<{tag}>{}</{tag}>\n", escape(text))).collect()
}

fn replay_link(page: &str) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"-_./".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let address: String = page.bytes().map(encode).collect();
    format!("<a class=\"replay\" href=\"{address}\">Watch the replay</a>")
}

/// The caller closes the `opening` tag.
fn section(section: &Section, opening: &str, heading: &str) -> String {
    let findings = match section.findings.as_slice() {
        [] => String::new(),
        findings => format!("<ul>\n{}</ul>\n", each("li", findings)),
    };
    let tables: String = section.tables.iter().map(table).collect();
    format!("{opening}\n<{heading}>{}</{heading}>\n{findings}{tables}", escape(&section.heading))
}

fn figure((number, figure): (u32, &Figure)) -> String {
    format!(
        "<figure id=\"figure-{name}\"><img alt=\"{}\" src=\"data:image/svg+xml;base64,{}\">\n\
         <figcaption>Figure {number}. Also in <code>figures/{name}.svg</code> and <code>.png</code>.</figcaption></figure>\n",
        escape(&figure.title),
        STANDARD.encode(&figure.svg),
        name = figure.name,
    )
}

fn table(table: &Table) -> String {
    let head = |(column, name): (usize, &String)| {
        let class = if table.is_numeric(column) { " class=\"number\"" } else { "" };
        format!("<th scope=\"col\"{class}>{}</th>", escape(name))
    };
    let cell = |entry: &Entry| match entry {
        Entry::Text(text) => format!("<td>{}</td>", escape(text)),
        Entry::Number(text) => format!("<td class=\"number\">{}</td>", escape(text)),
        Entry::Judged(verdict, word) => {
            format!(
                "<td><span class=\"verdict {}\">{word}</span></td>",
                verdict.label().replace(' ', "-")
            )
        }
    };
    let row = |row: &Vec<Entry>| format!("<tr>{}</tr>\n", row.iter().map(cell).collect::<String>());
    let cut = match table.rows.len() {
        ..=MOST_ROWS => String::new(),
        all => format!(
            " These are the first {MOST_ROWS} of {all} rows; the files beside this page have them all."
        ),
    };
    format!(
        "<p class=\"caption\">{caption}.{cut}</p>\n<div class=\"table{}\" tabindex=\"0\" role=\"region\" aria-label=\"{caption}\"><table>\n\
         <thead><tr>{}</tr></thead>\n<tbody>\n{}</tbody></table></div>\n",
        if table.rows.len() > LONG_TABLE { " long" } else { "" },
        table.header.iter().enumerate().map(head).collect::<String>(),
        table.rows.iter().take(MOST_ROWS).map(row).collect::<String>(),
        caption = escape(&table.caption),
    )
}

fn reading(reading: &Reading) -> String {
    let rows = reading.facts.iter().map(|(topic, taken)| [topic, taken].map(Entry::text).into());
    table(&Table::new(format!("How {} was read", reading.file), &["Topic", "Taken as"], rows))
}

fn inputs(sweep: &Sweep) -> String {
    let inputs = sweep.metadata.inputs.iter();
    let rows = inputs.map(|input| [&input.key, &input.path, &input.sha256].map(Entry::text).into());
    let listed = Table::new("Input files", &["Setting", "Path", "SHA-256"], rows);
    if listed.rows.is_empty() {
        "<p>It reads no input file.</p>".to_owned()
    } else {
        table(&listed)
    }
}
