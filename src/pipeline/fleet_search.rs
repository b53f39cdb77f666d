//! Searches for the smallest fleet that reaches a given QoS and mean wait.
//!
//! Each size that it tries is run on every seed. It takes service to improve with the fleet, and so
//! halves the range of sizes until one that meets the target is next to one that does not.

use std::collections::BTreeMap;

use super::console;
use super::output::{Output, Part};
use super::plan::Run;
use super::run::Runner;
use super::run::isolation::Tally;
use crate::analysis::{Estimate, realism_warnings};
use crate::error::{Error, Result, ensure_within};
use crate::results::{RunRow, write_runs};
use crate::sim::FleetSettings;
use crate::store::parquet::write_rows;
use crate::store::row::table;

const ANSWERS: &str = "smallest_fleet.parquet";
const TRIED: &str = "smallest_fleet_runs.parquet";
/// Unless told otherwise, it stops at this many times the largest of `sweep.fleet_sizes`.
const USUAL_REACH: u32 = 8;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Target {
    /// The least share of the requests to serve, from 0 to 1
    #[arg(long, value_name = "SHARE")]
    pub qos: f64,
    /// The longest mean wait of those served
    #[arg(long, value_name = "SECONDS")]
    pub wait: Option<f64>,
    /// The largest fleet to try [default: 8 times the largest of sweep.fleet_sizes]
    #[arg(long, value_name = "N")]
    pub max_fleet: Option<u32>,
}

table! {
    /// A size is null if the largest fleet tried is not enough for it.
    pub(crate) struct Answer {
        scenario_id: u32,
        strategy: String,
        target_qos: f64,
        target_wait_s: Option<f64>,
        max_fleet_size: u32,
        /// The smallest whose means over the seeds meet the target.
        fleet_size: Option<u32>,
        /// The smallest whose 95% intervals reach the target. Null with one seed.
        fleet_size_low: Option<u32>,
        /// The smallest whose 95% intervals lie wholly within the target. Null with one seed.
        fleet_size_high: Option<u32>,
        /// At `fleet_size`, or else at `max_fleet_size`.
        qos: f64,
        wait_mean_s: Option<f64>,
    }
}

/// Which part of an estimate must meet the target.
#[derive(Clone, Copy)]
enum Judged {
    BestEnd,
    Mean,
    WorstEnd,
}

impl Target {
    pub(super) fn validate(&self) -> Result<()> {
        if self.qos > 1.0 {
            return Err(Error::setting("--qos", self.qos, "a share, such as 0.95 for 95%"));
        }
        ensure_within("--qos", self.qos, 0.0..=1.0)?;
        ensure_within("--wait", self.wait.unwrap_or(0.0), 0.0..=1e7)?;
        ensure_within("--max-fleet", self.max_fleet.unwrap_or(1), 1..=FleetSettings::MOST_VEHICLES)
    }

    fn is_met(&self, runs: &[RunRow], judged: Judged) -> bool {
        let (qos, wait) = service(runs);
        let pick = |best, mean, worst| match judged {
            Judged::BestEnd => best,
            Judged::Mean => mean,
            Judged::WorstEnd => worst,
        };
        let qos = qos.map(|qos| pick(qos.ends().1, qos.mean, qos.ends().0));
        let wait = wait.map(|wait| pick(wait.ends().0, wait.mean, wait.ends().1));
        qos >= Some(self.qos) && self.wait.is_none_or(|most| wait.is_some_and(|wait| wait <= most))
    }
}

/// The QoS and the mean wait, over the seeds.
fn service(runs: &[RunRow]) -> (Option<Estimate>, Option<Estimate>) {
    let estimate = |of: fn(&RunRow) -> Option<f64>| Estimate::of(runs.iter().filter_map(of));
    (estimate(|run| Some(run.qos)), estimate(|run| run.wait_mean_s))
}

/// For each scenario and strategy. It prints the answers, and writes them and every run tried.
pub(super) fn search(runner: &Runner, target: &Target, output: &Output) -> Result<()> {
    let (mut answers, mut tried, mut tally) = (Vec::new(), Vec::new(), Tally::of("run"));
    for scenario in &runner.plan.scenarios {
        for offered in &scenario.strategies {
            let run = Run { scenario, offered, fleet_size: 0, seed: 0 };
            let mut search =
                Search { runner, target, run, tried: BTreeMap::new(), tally: &mut tally };
            let answer = search.answer()?;
            let name = scenario.combination.name();
            let comma = if name.is_empty() { "" } else { ", " };
            console::say(format!("{}{comma}{name}: {}", answer.strategy, answer.in_words()));
            answers.push(answer);
            tried.extend(search.tried.into_values().flatten());
        }
    }
    tally.report()?;
    let first = &runner.plan.scenarios[0];
    for warning in
        realism_warnings(&first.settings().to_json(), runner.inputs.network(first).layout())
    {
        console::say(warning);
    }
    output.replace(&[Part::Search], |into| {
        write_rows(&into.join(ANSWERS), &answers, &output.metadata)?;
        write_runs(&into.join(TRIED), &tried, &output.metadata)
    })?;
    console::say(format!("Wrote {}", output.path.join(ANSWERS).display()));
    output.say_what_is_stale();
    Ok(())
}

struct Search<'a> {
    runner: &'a Runner<'a>,
    target: &'a Target,
    /// Its scenario and strategy are those searched.
    run: Run<'a>,
    tried: BTreeMap<u32, Vec<RunRow>>,
    tally: &'a mut Tally,
}

impl Search<'_> {
    fn answer(&mut self) -> Result<Answer> {
        let Run { scenario, offered, .. } = self.run;
        let sweep = &scenario.settings().sweep;
        let largest = sweep.fleet_sizes.iter().copied().max().unwrap_or(1);
        let most = self.target.max_fleet.unwrap_or(USUAL_REACH * largest);
        let most = most.min(FleetSettings::MOST_VEHICLES);
        let size = self.smallest(Judged::Mean, 0, largest.min(most), most)?;
        let (found, mut low, mut high) = (size.unwrap_or(most), None, None);
        if sweep.seeds.len() > 1 {
            low = self.smallest(Judged::BestEnd, 0, found, found)?;
            high = self.smallest(Judged::WorstEnd, found - 1, found, most)?;
        }
        let (qos, wait) = service(&self.tried[&found]);
        Ok(Answer {
            scenario_id: scenario.id,
            strategy: offered.strategy.name().to_owned(),
            target_qos: self.target.qos,
            target_wait_s: self.target.wait,
            max_fleet_size: most,
            fleet_size: size,
            fleet_size_low: low,
            fleet_size_high: high,
            qos: qos.map_or(0.0, |qos| qos.mean),
            wait_mean_s: wait.map(|wait| wait.mean),
        })
    }

    /// Above `too_few` and up to `most`. It doubles `guess` until that is enough.
    fn smallest(
        &mut self,
        judged: Judged,
        mut too_few: u32,
        guess: u32,
        most: u32,
    ) -> Result<Option<u32>> {
        let mut enough = guess;
        while !self.meets(enough, judged)? {
            if enough == most {
                return Ok(None);
            }
            (too_few, enough) = (enough, (2 * enough).min(most));
        }
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            if self.meets(middle, judged)? { enough = middle } else { too_few = middle }
        }
        Ok(Some(enough))
    }

    fn meets(&mut self, fleet_size: u32, judged: Judged) -> Result<bool> {
        if !self.tried.contains_key(&fleet_size) {
            let seeds = self.run.scenario.settings().sweep.seeds.iter();
            let runs: Vec<_> = seeds.map(|&seed| Run { fleet_size, seed, ..self.run }).collect();
            let rows = self.runner.rows("Search", &runs, self.tally)?;
            if rows.len() < runs.len() {
                self.tally.report()?;
            }
            self.tried.insert(fleet_size, rows);
        }
        Ok(self.target.is_met(&self.tried[&fleet_size], judged))
    }
}

impl Answer {
    fn in_words(&self) -> String {
        let wait =
            self.wait_mean_s.map_or(String::new(), |s| format!(", with a mean wait of {s:.0} s"));
        let (service, most) =
            (format!("{:.1}% served{wait}", 100.0 * self.qos), self.max_fleet_size);
        let Some(size) = self.fleet_size else {
            return format!(
                "not reached; {most} vehicles give {service}. `--max-fleet` tries more"
            );
        };
        let interval = match (self.fleet_size_low, self.fleet_size_high) {
            (Some(low), Some(high)) => format!("95% interval {low} to {high}"),
            (Some(low), None) => format!("95% interval {low} to over {most}"),
            (None, _) => "one seed gives no interval".to_owned(),
        };
        format!("{} ({interval}): {service}", console::count(size as usize, "vehicle"))
    }
}
