//! The paper's eight claims, each with the rule that decides it. `docs/analysis.md` gives the reason
//! for each margin.

use std::ops::Bound;

use super::curve::{Curve, SAME_POINTS};
use super::estimate::{change, fixed, level};
use super::metric::{Measure, QOB, QOS};
use super::sample::Sample;
use super::sweep::Sweep;
use super::verdict::Verdict;
use crate::store::row::table;

pub(crate) const PROPOSED: &str = "pull-demand";
/// The two readings of the paper's "greedy".
pub(crate) const RIVALS: [&str; 2] = ["greedy", "selfish"];

const ABOUT_POINTS: f64 = 5.0;
const CLOSE_POINTS: f64 = 10.0;
const PEAK_VEHICLES: u32 = 2;
const SMALL_FLEET: u32 = 4;
const GREEDY_PEAK: (u32, f64) = (12, 60.0);
const PROPOSED_PEAK: (u32, f64) = (16, 70.0);

table! {
    /// One claim, with one strategy in the part of the paper's greedy.
    pub(crate) struct VerdictRow {
        claim: u32,
        against: String,
        paper: String,
        ours: String,
        verdict: Verdict,
        seeds: u32,
    }
}

/// A verdict and its evidence, or what the sweep lacks.
type Ruling = Result<(Verdict, String), String>;

/// Either is an error if its strategy did not run.
struct Pair<'a> {
    proposed: Result<&'a Curve<'a>, String>,
    rival: Result<&'a Curve<'a>, String>,
}

pub(crate) struct Claim {
    /// The claim in a few plain words.
    pub topic: &'static str,
    pub paper: &'static str,
    rule: fn(&Pair) -> Ruling,
}

pub(crate) const CLAIMS: [Claim; 8] = [
    Claim {
        topic: "Pull-demand serves slightly more",
        paper: "Pull-demand's QoS is close to greedy's and slightly ahead at most fleet sizes",
        rule: slightly_ahead,
    },
    Claim {
        topic: "With 4 vehicles, both do the same",
        paper: "With 4 vehicles the two have the same QoS and QoB",
        rule: same_when_small,
    },
    Claim {
        topic: "Pull-demand gains more from each vehicle",
        paper: "As the fleet grows, both measures rise faster under Pull-demand",
        rule: rises_faster,
    },
    Claim {
        topic: "Service levels off, below 100%",
        paper: "QoS levels off at some fleet size, below 100%",
        rule: |pair| pair.each(levels_off),
    },
    Claim {
        topic: "Profit peaks before service levels off",
        paper: "QoB peaks, then falls, and peaks at a smaller fleet than where QoS levels off",
        rule: |pair| pair.each(peaks_first),
    },
    Claim {
        topic: "Greedy earns most at 12, serving 60%",
        paper: "Greedy's QoB peaks at 12 vehicles, with QoS about 60%",
        rule: |pair| peaks_at(pair.rival.clone()?, GREEDY_PEAK),
    },
    Claim {
        topic: "Pull-demand earns most at 16, serving 70%",
        paper: "Pull-demand's QoB peaks at 16 vehicles, with QoS about 70%",
        rule: |pair| peaks_at(pair.proposed.clone()?, PROPOSED_PEAK),
    },
    Claim {
        topic: "Past its peak, Pull-demand earns more",
        paper: "Past its peak, Pull-demand's QoB stays above greedy's",
        rule: stays_above,
    },
];

/// The eight claims in order, against one of [`RIVALS`].
pub(crate) fn judge(sweep: &Sweep, scenario: u32, against: &str) -> Vec<VerdictRow> {
    let find = |name| sweep.curve(scenario, name).ok_or_else(|| format!("runs of {name}"));
    let pair = Pair { proposed: find(PROPOSED), rival: find(against) };
    let mut runs = sweep.curves(scenario).iter().flat_map(|c| c.sizes().flat_map(|n| c.runs(n)));
    let has_requests = runs.any(|run| run.requests > 0);
    let cells = sweep.curves(scenario).iter().flat_map(Curve::cells);
    let seeds = cells.map(|cell| cell.rows.len() as u32).max().unwrap_or(0);
    let row = |(claim, Claim { paper, rule, .. }): (u32, &Claim)| {
        let ruling = if has_requests { rule(&pair) } else { Err("requests".to_owned()) };
        let (verdict, ours) =
            ruling.unwrap_or_else(|lack| (Verdict::NotTested, format!("the sweep needs {lack}")));
        let (against, paper) = (against.to_owned(), (*paper).to_owned());
        VerdictRow { claim, against, paper, ours, verdict, seeds }
    };
    (1..).zip(&CLAIMS).map(row).collect()
}

impl Pair<'_> {
    fn lead(&self, size: u32, measure: &Measure) -> Result<Sample, String> {
        Ok(self.proposed.clone()?.lead(self.rival.clone()?, size, measure))
    }

    /// The lead at each fleet size that both ran and that is `wanted`.
    fn leads(
        &self,
        measure: &Measure,
        wanted: impl Fn(u32) -> bool,
    ) -> Result<Vec<(u32, Sample)>, String> {
        let rival = self.rival.clone()?;
        let sizes = self.proposed.clone()?.sizes();
        let shared = sizes.filter(|&size| wanted(size) && !rival.runs(size).is_empty());
        shared.map(|size| Ok((size, self.lead(size, measure)?))).collect()
    }

    /// A claim that the paper makes of both strategies.
    fn each(&self, rule: fn(&Curve) -> Ruling) -> Ruling {
        let named = |curve: &Curve| {
            needs(curve.sizes().count() >= 3, "three fleet sizes")?;
            rule(curve).map(|(verdict, ours)| (verdict, format!("{}: {ours}", curve.strategy)))
        };
        let (first, second) = (named(self.proposed.clone()?)?, named(self.rival.clone()?)?);
        Ok((first.0.min(second.0), format!("{}; {}", first.1, second.1)))
    }
}

fn needs(met: bool, what: &str) -> Result<(), String> {
    if met { Ok(()) } else { Err(what.to_owned()) }
}

fn slightly_ahead(pair: &Pair) -> Ruling {
    let leads: Vec<_> = pair.leads(QOS, |_| true)?.into_iter().map(|(_, lead)| lead).collect();
    needs(leads.len() >= 3, "three fleet sizes")?;
    let slight = (Bound::Excluded(0.0), Bound::Excluded(CLOSE_POINTS));
    let parts: Vec<_> = leads.iter().map(|lead| Verdict::within(lead.estimate(), slight)).collect();
    let ours = format!(
        "the lead is clearly 0 to {CLOSE_POINTS} points at {} of {} sizes, clearly not at {}; mean lead {} points",
        Verdict::Holds.count_in(&parts),
        parts.len(),
        Verdict::DoesNotHold.count_in(&parts),
        change(Sample::average(&leads).estimate(), 1),
    );
    Ok((Verdict::most(&parts), ours))
}

fn same_when_small(pair: &Pair) -> Ruling {
    let qos = pair.lead(SMALL_FLEET, QOS)?.estimate();
    let qob = pair.lead(SMALL_FLEET, QOB)?.estimate();
    needs(qos.is_some(), &format!("a fleet of {SMALL_FLEET}"))?;
    let runs = pair.rival.clone()?.runs(SMALL_FLEET);
    let (income, points) =
        runs.iter().fold((0.0, 0.0), |(a, b), run| (a + run.income, b + 100.0 * run.qos));
    let margin = if points > 0.0 { SAME_POINTS * income / points } else { 0.0 };
    let verdict = Verdict::within(qos, -SAME_POINTS..=SAME_POINTS)
        .min(Verdict::within(qob, -margin..=margin));
    let (qos, qob, margin) = (change(qos, 1), change(qob, 1), fixed(margin, 1));
    Ok((verdict, format!("QoS {qos} points (margin {SAME_POINTS}); QoB {qob} (margin {margin})")))
}

fn rises_faster(pair: &Pair) -> Ruling {
    let until = PROPOSED_PEAK.0;
    let slope = |measure| {
        let leads = pair.leads(measure, |size| size <= until)?;
        needs(leads.len() >= 2, &format!("two fleet sizes up to {until}"))?;
        let points: Vec<_> = leads.into_iter().map(|(size, lead)| (size.into(), lead)).collect();
        Ok::<_, String>(Sample::slope(&points).estimate())
    };
    let (qos, qob) = (slope(QOS)?, slope(QOB)?);
    let ours = format!(
        "up to {until} vehicles, each one moves the lead by {} points of QoS and {} of QoB",
        change(qos, 2),
        change(qob, 2)
    );
    Ok((Verdict::positive(qos).min(Verdict::positive(qob)), ours))
}

fn levels_off(curve: &Curve) -> Ruling {
    let (smallest, largest) = curve.span();
    let last_quarter = curve.sizes().rfind(|size| 4 * size <= smallest + 3 * largest);
    let from = last_quarter.unwrap_or(smallest);
    let (rise, top) = (curve.rise(from, largest, QOS), curve.estimate(largest, QOS));
    let verdict =
        Verdict::within(rise, -SAME_POINTS..=SAME_POINTS).min(Verdict::within(top, ..100.0));
    let top = top.map_or(0.0, |top| top.mean);
    Ok((
        verdict,
        format!("{} points from {from} to {largest}, ending at {top:.0}%", change(rise, 1)),
    ))
}

fn peaks_first(curve: &Curve) -> Ruling {
    let ((smallest, largest), peak, plateau) = (curve.span(), curve.peak(), curve.plateau());
    let shown = smallest < peak.earliest && peak.latest < plateau.earliest;
    let refuted = peak.latest == smallest || peak.earliest >= plateau.latest;
    let beyond = if plateau.size == largest { " or beyond" } else { "" };
    Ok((
        Verdict::of(shown, refuted),
        format!(
            "{} at {peak}, level from {plateau}{beyond}",
            if curve.inner_peak().is_some() { "peak" } else { "no peak, highest" }
        ),
    ))
}

fn peaks_at(curve: &Curve, (size, qos): (u32, f64)) -> Ruling {
    let (from, to) = (size - PEAK_VEHICLES, size + PEAK_VEHICLES);
    let ((smallest, largest), ours) = (curve.span(), curve.estimate(size, QOS));
    let covered = ours.is_some() && smallest < from && to < largest;
    needs(covered, &format!("fleets of {size}, under {from} and over {to}"))?;
    let peak = curve.peak();
    let place = Verdict::of(
        from <= peak.earliest && peak.latest <= to,
        peak.latest < from || to < peak.earliest,
    );
    let verdict = place.min(Verdict::within(ours, qos - ABOUT_POINTS..=qos + ABOUT_POINTS));
    Ok((
        verdict,
        format!(
            "{} {} at {peak}; QoS at {size} is {}%",
            curve.strategy,
            if curve.inner_peak().is_some() { "peaks" } else { "has no peak, and is highest" },
            level(ours, 1)
        ),
    ))
}

fn stays_above(pair: &Pair) -> Ruling {
    let peak = pair.proposed.clone()?.peak().size;
    let leads = pair.leads(QOB, |size| size > peak)?;
    let leads: Vec<_> = leads.iter().filter_map(|(n, lead)| Some((n, lead.estimate()?))).collect();
    let least = leads.iter().min_by(|a, b| a.1.mean.total_cmp(&b.1.mean));
    let (size, least) = least.ok_or_else(|| format!("a fleet larger than the peak at {peak}"))?;
    let parts: Vec<_> = leads.iter().map(|&(_, lead)| Verdict::positive(Some(lead))).collect();
    let ours = format!(
        "clearly above at {} of {} sizes past {peak}; least lead {} at {size}",
        Verdict::Holds.count_in(&parts),
        parts.len(),
        change(Some(*least), 1)
    );
    Ok((Verdict::all(parts), ours))
}
