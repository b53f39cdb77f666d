//! The verdict on the paper's claims: on `sweep.verdict_seeds` first, then on the sweep's own seeds.

use crate::analysis::claims::{CLAIMS, RIVALS, VerdictRow, judge};
use crate::analysis::prose::{Entry, Section, Table, listed};
use crate::analysis::sweep::{Sweep, plain, setting};
use crate::analysis::verdict::Verdict;

/// What `pipelines/studies/pilot.toml` finds that the paper's settings need.
const ENOUGH_SEEDS: u32 = 508;

/// The decisive one first.
fn sweeps<'a>(sweep: &'a Sweep) -> Vec<&'a Sweep<'a>> {
    sweep.decisive.as_deref().into_iter().chain([sweep]).collect()
}

/// By claim, then by rival.
fn rows(sweep: &Sweep) -> Vec<VerdictRow> {
    let mut rows = RIVALS.map(|rival| judge(sweep, sweep.main, rival)).concat();
    rows.sort_by_key(|row| row.claim);
    rows
}

pub(crate) fn verdict_rows(sweep: &Sweep) -> Vec<VerdictRow> {
    sweeps(sweep).into_iter().flat_map(rows).collect()
}

/// What each verdict rests on.
pub(crate) fn verdict_evidence(sweep: &Sweep) -> Section {
    let row = |row: VerdictRow| {
        let (claim, paper) = match row.against == RIVALS[0] {
            true => (row.claim.to_string(), row.paper),
            false => Default::default(),
        };
        let texts = [claim, paper, row.against, row.ours].map(Entry::Text);
        texts.into_iter().chain([Entry::verdict(row.verdict)]).collect()
    };
    let table = |sweep: &Sweep| {
        let header = ["#", "Paper", "Against", "Ours", "Verdict"];
        Table::new(format!("On {}", sweep.seeds()), &header, rows(sweep).into_iter().map(row))
    };
    let section = super::in_main(sweep, "Evidence for each verdict").saying(
        "The paper does not say whether its greedy coordinates, so each claim is tested with greedy (which does) and selfish (which does not) in that part.",
    );
    sweeps(sweep).into_iter().map(table).fold(section, Section::showing)
}

pub(crate) fn verdict_overview(sweep: &Sweep) -> Section {
    let strongest = sweep.strongest();
    let heading = format!("Verdict on the paper's claims, on {}", strongest.seeds());
    let mut section = super::in_main(sweep, &heading);
    for (rival, kind) in RIVALS.into_iter().zip(["coordinates", "does not coordinate"]) {
        let outcome = outcome(&judge(strongest, sweep.main, rival));
        section = section.saying(format!("Against {rival}, which {kind}: {outcome}."));
    }
    section = section.saying(format!(
        "{} That is our assumption, and another rule can change the verdict.",
        served_rule(sweep)
    ));
    let (all, mut header) = (sweeps(sweep), vec!["#".to_owned(), "Claim".to_owned()]);
    let columns: Vec<_> = all.iter().map(|sweep| rows(sweep)).collect();
    header.extend(RIVALS.map(str::to_owned));
    let mut caption = "Against each rival".to_owned();
    if let [_, own] = columns.as_slice() {
        let open = own.iter().filter(|row| row.verdict == Verdict::Inconclusive).count();
        let (rows, seeds) = (own.len(), sweep.seeds());
        section = section.saying(format!(
            "The reproduction on {seeds} leaves {open} of these {rows} verdicts open."
        ));
        header.extend(RIVALS.map(|rival| format!("{rival} ({})", own[0].seeds)));
        caption += &format!(", on {} and then on {seeds}", strongest.seeds());
    }
    let is_short =
        |row: &VerdictRow| row.verdict == Verdict::Inconclusive && row.seeds < ENOUGH_SEEDS;
    if sweep.decisive.is_none() && columns[0].iter().any(is_short) {
        section = section.saying(format!(
            "More seeds decide more: add --set sweep.verdict_seeds=1..{ENOUGH_SEEDS} for the decisive verdict."
        ));
    }
    let row = |(claim, index): (u32, usize)| {
        let rows = columns.iter().flatten().filter(|row| row.claim == claim);
        let verdicts = rows.map(|row| entry(row.verdict));
        [Entry::whole(claim), Entry::text(CLAIMS[index].topic)]
            .into_iter()
            .chain(verdicts)
            .collect()
    };
    section.showing(Table { caption, header, rows: (1..).zip(0..CLAIMS.len()).map(row).collect() })
}

fn word(verdict: Verdict) -> &'static str {
    if verdict == Verdict::Inconclusive { "still open" } else { verdict.label() }
}

pub(super) fn entry(verdict: Verdict) -> Entry {
    Entry::Judged(verdict, word(verdict))
}

/// As in "claims 2 and 3 hold; claim 1 is still open".
pub(super) fn outcome(rows: &[VerdictRow]) -> String {
    let group = |verdict: Verdict| {
        let claims: Vec<_> = rows.iter().filter(|row| row.verdict == verdict).collect();
        let words = match (verdict, claims.len()) {
            (_, 0) => return None,
            (Verdict::Holds | Verdict::DoesNotHold, 1) => word(verdict).to_owned(),
            (Verdict::Holds, _) => "hold".to_owned(),
            (Verdict::DoesNotHold, _) => "do not hold".to_owned(),
            (_, 1) => format!("is {}", word(verdict)),
            _ => format!("are {}", word(verdict)),
        };
        let noun = if claims.len() == 1 { "claim" } else { "claims" };
        Some(format!("{noun} {} {words}", listed(claims.iter().map(|row| row.claim))))
    };
    let order = [Verdict::Holds, Verdict::DoesNotHold, Verdict::Inconclusive, Verdict::NotTested];
    order.into_iter().filter_map(group).collect::<Vec<_>>().join("; ")
}

/// What counts as served in the main scenario, as a sentence.
pub(crate) fn served_rule(sweep: &Sweep) -> String {
    let set = setting(&sweep.scenario(sweep.main).settings, "measures.served");
    let name = if set.is_null() { "delivered".to_owned() } else { plain(set) };
    let rule = match name.as_str() {
        "picked_up" => "it is picked up by the last tick",
        "finished" => "it is delivered, however long after the last tick",
        _ => "it is delivered by the last tick",
    };
    format!("A request counts as served if {rule} (measures.served = {name}).")
}
