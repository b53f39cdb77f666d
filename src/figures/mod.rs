//! From the analysis to figures and the report.

use crate::error::Result;
use crate::results::Folder;

/// The plot stage. Returns the text for the terminal.
pub(crate) fn publish(folder: &Folder, _replay_page: Option<&str>) -> Result<String> {
    Ok(format!("{} runs\n", folder.runs.len()))
}
