//! The areas that are served worst.

use crate::analysis::areas::Area;
use crate::analysis::detail::{Detail, Tally};
use crate::analysis::estimate::{Estimate, fixed};
use crate::analysis::prose::{Entry, Section, Table, listed, vehicles};
use crate::analysis::sweep::Sweep;

const NAMED: usize = 3;
const LISTED: usize = 5;

pub(super) fn section(sweep: &Sweep, details: &[Detail], areas: &[Area]) -> Option<Section> {
    areas.first()?;
    let fewest = Area::FEWEST_REQUESTS;
    let heading = format!("Who is served worst at {}", vehicles(sweep.focus(sweep.main)));
    let (mut section, mut rows) = (super::in_main(sweep, &heading), Vec::new());
    for detail in details {
        let mut all: Vec<_> = areas.iter().map(|area| (&area.name, area.tally(detail))).collect();
        let requests = |tallies: Tally| tallies.requests;
        let outside = requests(detail.origins.values().copied().sum())
            - requests(all.iter().map(|it| it.1).sum());
        all.retain(|(_, tally)| tally.requests >= fewest);
        let rank = |tally: &Tally| (tally.served_share(), tally.wait_mean_s().map(|wait| -wait));
        all.sort_by(|a, b| rank(&a.1).partial_cmp(&rank(&b.1)).expect("they are finite"));
        let worst = all.iter().take(NAMED).map(|(name, tally)| {
            let wait = tally.wait_mean_s().map(|wait| format!(", after {} s", fixed(wait, 0)));
            let served = fixed(100.0 * tally.served_share().unwrap_or(0.0), 0);
            format!("{name} ({served}% served{})", wait.unwrap_or_default())
        });
        let mut said = match all.is_empty() {
            true => format!(
                "Under {}, no area has {fewest} requests. Try larger ones.",
                detail.strategy
            ),
            false => format!("Under {}: {}.", detail.strategy, listed(worst)),
        };
        if outside > 0 {
            said += &format!(
                " {} requests a run start in no zone.",
                fixed(outside as f64 / detail.runs as f64, 0)
            );
        }
        section = section.saying(said);
        rows.extend(all.iter().take(LISTED).map(|(name, tally)| {
            let number = |value: Option<f64>| Entry::level(value.map(Estimate::exact), 1);
            vec![
                Entry::text(detail.strategy),
                Entry::text(*name),
                number(Some(tally.requests as f64 / detail.runs as f64)),
                number(tally.served_share().map(|share| 100.0 * share)),
                number(tally.wait_mean_s()),
            ]
        }));
    }
    let caption = format!(
        "By origin, over {} together, among the areas with {fewest} requests or more. areas.geojson has all",
        sweep.seeds()
    );
    let header = ["Strategy", "Area", "Requests a run", "Served (%)", "Mean wait (s)"];
    Some(section.showing(Table::new(caption, &header, rows)))
}
