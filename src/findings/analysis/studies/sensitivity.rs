//! Which of the paper's claims survive other values of our assumptions.

use crate::analysis::claims::{CLAIMS, RIVALS, judge};
use crate::analysis::prose::{Entry, Section, Table, counted, listed};
use crate::analysis::sweep::Sweep;
use crate::analysis::verdict::Verdict;

/// For each scenario, its name and the verdict on each claim.
pub(crate) fn verdict_grid(sweep: &Sweep, rival: &str) -> Vec<(String, Vec<Verdict>)> {
    let verdicts = |id| judge(sweep, id, rival).iter().map(|row| row.verdict).collect();
    sweep.scenario_ids().map(|id| (sweep.scenario_label(id), verdicts(id))).collect()
}

pub(super) fn section(sweep: &Sweep) -> Section {
    let mut section = Section::new("Which claims survive other assumptions");
    let ran = sweep.strategies();
    for rival in RIVALS {
        if !ran.contains(&rival) {
            section =
                section.saying(format!("{rival} did not run, so nothing is tested against it."));
            continue;
        }
        let grid = verdict_grid(sweep, rival);
        let columns: Vec<Vec<_>> = (0..CLAIMS.len())
            .map(|claim| grid.iter().map(|(_, verdicts)| verdicts[claim]).collect())
            .collect();
        let numbers: Vec<_> = (1..=CLAIMS.len()).map(|claim| format!("Claim {claim}")).collect();
        let header: Vec<_> =
            ["Scenario"].into_iter().chain(numbers.iter().map(String::as_str)).collect();
        let row = |(name, verdicts): &(String, Vec<Verdict>)| {
            [Entry::text(name)]
                .into_iter()
                .chain(verdicts.iter().copied().map(Entry::verdict))
                .collect()
        };
        section = section.saying(survivors(rival, &columns, grid.len())).showing(Table::new(
            format!("Verdicts against {rival}"),
            &header,
            grid.iter().map(row),
        ));
    }
    section
}

fn survivors(rival: &str, columns: &[Vec<Verdict>], scenarios: usize) -> String {
    let fate = |column: &[Verdict]| match (
        Verdict::Holds.count_in(column),
        Verdict::DoesNotHold.count_in(column),
    ) {
        (held, _) if held == scenarios => 0,
        (0, 0) => 4,
        (_, 0) => 1,
        (0, _) => 3,
        _ => 2,
    };
    let fates = [
        "Hold in all",
        "Hold in some and fail in none",
        "Hold in some and fail in others",
        "Hold in none and fail in some or all",
        "Never decided",
    ];
    let group = |(index, name): (usize, &str)| {
        let claims = (1..).zip(columns).filter(|(_, column)| fate(column) == index);
        let claims: Vec<u32> = claims.map(|(claim, _)| claim).collect();
        (index == 0 || !claims.is_empty()).then(|| format!("{name}: {}.", listed(claims)))
    };
    let groups: Vec<_> = fates.into_iter().enumerate().filter_map(group).collect();
    format!("Claims against {rival}, over {}. {}", counted(scenarios, "scenario"), groups.join(" "))
}
