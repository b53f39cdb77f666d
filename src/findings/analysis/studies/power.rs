//! How many seeds the verdict needs, from the spread between the seeds of a pilot.

use crate::analysis::claims::{PROPOSED, RIVALS};
use crate::analysis::estimate::fixed;
use crate::analysis::metric::QOS;
use crate::analysis::prose::{Entry, Section, Table, vehicles};
use crate::analysis::sweep::Sweep;

/// The smallest lead in QoS that the verdict must see: one request in every second run of the paper.
const SMALLEST_LEAD_POINTS: f64 = 0.5;
/// The normal quantiles for a two-sided test at 5%, and for a power of 90%.
const QUANTILES: [f64; 2] = [1.959_964, 1.281_552];

/// For a paired difference with this standard deviation, by the normal approximation.
fn seeds_needed(deviation: f64) -> u32 {
    let [level, power] = QUANTILES;
    ((level + power) * deviation / SMALLEST_LEAD_POINTS).powi(2).ceil().max(2.0) as u32
}

pub(super) fn section(sweep: &Sweep) -> Section {
    let (section, rival) = (super::in_main(sweep, "Seeds that the verdict needs"), RIVALS[0]);
    let deviation = |size| {
        let (proposed, rival) =
            (sweep.curve(sweep.main, PROPOSED)?, sweep.curve(sweep.main, rival)?);
        Some((size, proposed.lead(rival, size, QOS).variance()?.sqrt()))
    };
    let deviations: Vec<_> = sweep.sizes(sweep.main).into_iter().filter_map(deviation).collect();
    let Some(&(size, widest)) = deviations.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else {
        return section
            .saying(format!("This needs runs of {PROPOSED} and {rival} on two seeds or more."));
    };
    let row = |&(size, deviation): &(u32, f64)| {
        let needed = Entry::whole(seeds_needed(deviation));
        vec![Entry::whole(size), Entry::Number(fixed(deviation, 2)), needed]
    };
    section
        .saying(format!(
            "The lead of {PROPOSED} over {rival} in QoS varies most between seeds at {}, with a standard deviation of {} points.",
            vehicles(size),
            fixed(widest, 2)
        ))
        .saying(format!(
            "It takes {} seeds for a true lead of {SMALLEST_LEAD_POINTS} points at that size to have its 95% interval above zero nine times in ten.",
            seeds_needed(widest)
        ))
        .showing(Table::new(
            "By fleet size",
            &["Vehicles", "Standard deviation (points)", "Seeds needed"],
            deviations.iter().map(row),
        ))
}
