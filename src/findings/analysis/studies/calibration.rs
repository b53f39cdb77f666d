//! How well travel times were fitted to recorded rides.

use crate::analysis::estimate::fixed;
use crate::analysis::prose::{Entry, Section, Table, counted};
use crate::network::{Calibration, Score};

pub(crate) fn calibration_section(calibration: &Calibration) -> Section {
    let numbers =
        |score: &Score| [fixed(score.median_ratio, 2), fixed(100.0 * score.median_error, 1)];
    let sentence = |score: &Score| {
        let [ratio, error] = numbers(score);
        format!(
            "On {} that the fit did not see, the median direct time is {ratio} times the recorded one, and the median error is {error}%.",
            counted(calibration.tested, "ride")
        )
    };
    let row = |score: &Score| {
        [Entry::text(&score.model)].into_iter().chain(numbers(score).map(Entry::Number)).collect()
    };
    let findings = calibration.scores.last().map(sentence).into_iter().collect();
    Section { findings, ..Section::new("Calibrated travel times") }.showing(Table::new(
        format!("Each model on the rides held back from {}", calibration.file),
        &["Model", "Direct over recorded time", "Median error (%)"],
        calibration.scores.iter().map(row),
    ))
}
