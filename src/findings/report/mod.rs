//! The plot stage: from a folder of results to the summary, figures, findings and report.

mod areas;
mod assumptions;
mod delimited;
mod html;
mod inputs;
mod latex;
mod markdown;
mod recipe;
mod terminal;
#[cfg(test)]
mod tests;

use std::path::Path;

use crate::analysis::{self, Area, Section, Study, Sweep};
use crate::error::Result;
pub use crate::figures::figure_names;
use crate::figures::{self, Studio};
use crate::results::Folder;
use crate::store::{parquet, write_atomic};
use delimited::csv;
use html::Page;
use inputs::Inputs;
use latex::latex;
use markdown::markdown;
pub use recipe::command_line;
use terminal::terminal;

const VERDICT_TABLE: &str = "verdict.parquet";
const VERDICT_TEXT: &str = "verdict.md";

/// Writes all of them `into` an empty folder, and returns the main findings for a terminal.
/// `write_replay` gives the path from the folder of a page for the report to link to.
pub fn publish(
    folder: &Folder,
    into: &Path,
    write_replay: impl FnOnce() -> Result<Option<&'static str>> + Send,
) -> Result<String> {
    let verdict_runs = analysis::verdict_runs(folder)?;
    let mut sweep = Sweep::read(folder)?.with_verdict_runs(&verdict_runs);
    let (inputs, (details, replay)) = rayon::join(
        || Inputs::read(folder, &sweep),
        || rayon::join(|| analysis::details(folder, &sweep), write_replay),
    );
    let (inputs, details, replay) = (&inputs?, &details?, replay?);
    let mut topics = inputs.readings.iter().flat_map(|reading| &reading.facts);
    sweep.has_own_windows = topics.any(|(topic, _)| topic == "latest pickup");
    let sweep = &sweep;
    let warnings =
        &analysis::realism_warnings(&sweep.scenario(sweep.main).settings, inputs.network.layout());
    let said = inputs.demand_notes.iter().chain(&inputs.caveats).map(|note| sentence(note));
    let notes: &Vec<_> = &warnings
        .iter()
        .cloned()
        .chain([analysis::reading_note(sweep)])
        .chain(analysis::channel_warning(sweep))
        .chain(said)
        .collect();
    let (network, calibration) = (&inputs.network, inputs.calibration.as_ref());
    let areas = &Area::all_of(&sweep.report, network)?;
    if !areas.is_empty() {
        areas::write(&into.join("areas.geojson"), areas, details, &network.layout().credit)?;
    }
    let studio = Studio { sweep, details, network, areas, calibration, caveats: &inputs.caveats };

    let write = |name: &str, bytes: &[u8]| write_atomic(&into.join(name), bytes);
    let write_words = || {
        let (batch, summary) = (analysis::summary_batch(sweep), analysis::summary_table(sweep));
        parquet::write_batch(&into.join("summary.parquet"), &batch, &folder.metadata)?;
        write("summary.csv", &csv(&batch))?;
        write("summary.tex", latex(&analysis::summary_page(sweep)).as_bytes())?;
        let mut findings = analysis::findings(sweep, details, areas);
        findings.extend(calibration.map(analysis::calibration_section));
        write("findings.md", markdown(&sweep.report.title, notes, &findings).as_bytes())?;
        write_verdict(into, sweep, notes).map(|verdict| (summary, findings, verdict))
    };
    let (figures, words) =
        rayon::join(|| figures::hang(&into.join("figures"), &studio), write_words);
    let (figures, (summary, findings, verdict)) = (&figures?, words?);
    let page = Page {
        sweep,
        warnings,
        notes: &notes[warnings.len()..],
        findings: &findings,
        figures,
        summary: &summary,
        verdict: verdict.as_ref(),
        inputs,
        replay,
    };
    write("report.html", page.html().as_bytes())?;
    Ok(terminal(notes, &findings))
}

/// Any study but the paper's has none.
fn write_verdict(into: &Path, sweep: &Sweep, notes: &[String]) -> Result<Option<Section>> {
    if sweep.report.study != Some(Study::Paper) {
        return Ok(None);
    }
    let (table, text) = (into.join(VERDICT_TABLE), into.join(VERDICT_TEXT));
    let verdict = analysis::verdict_evidence(sweep);
    parquet::write_rows(&table, &analysis::verdict_rows(sweep), sweep.metadata)?;
    let sections = [analysis::verdict_overview(sweep), verdict.clone()];
    let markdown = markdown(&sweep.report.title, notes, &sections);
    write_atomic(&text, markdown.as_bytes())?;
    Ok(Some(verdict))
}

/// With a capital and a full stop.
fn sentence(note: &str) -> String {
    let mut letters = note.trim_end_matches('.').chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).chain(['.']).collect()
}
