//! Takes a pipeline through its stages, each of which needs those before it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console::{self, count};
use super::fleet_search::{self, Target};
use super::metadata;
use super::output::{Output, Part};
use super::plan::{Plan, Recipe, Shard};
use super::run::cache::Cache;
use super::run::isolation::Tally;
use super::run::{Cancel, Inputs, Kept, Memory, Networks, Runner, Timings, bounds, tables};
use crate::analysis::Area;
use crate::error::{Error, Result};
use crate::results::{BoundRow, Folder, RunRow, SweepWriter, Table, write_runs};
use crate::settings::{PipelineSettings, Strategies};
use crate::store::Metadata;
use crate::store::parquet::write_rows;
use crate::{analysis, replay, report};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    Network,
    Demand,
    Simulate,
    Plot,
}

/// One call of the command line.
pub(crate) struct Job {
    pub recipe: Recipe,
    pub out: PathBuf,
    pub last_stage: Stage,
    pub shard: Option<Shard>,
    pub timings: Option<PathBuf>,
    /// Stops once the settings are checked and the input files found.
    pub dry_run: bool,
    /// Whether a lacking file of `[needs]` ends the job well.
    pub skip_if_lacking: bool,
    /// Searches for the smallest fleet that meets it, in place of the sweep.
    pub target: Option<Target>,
    pub cancel: Cancel,
}

impl Job {
    pub(crate) fn run(&self, strategies: &Strategies) -> Result<()> {
        if self.shard.is_some() && self.last_stage < Stage::Simulate {
            return Err(Error::new(
                "`--shard` splits the runs, and this stage has none",
                "leave it out, or use it with `run` or `simulate`",
            ));
        }
        if self.shard.is_some() && self.target.is_some() {
            return Err(Error::new(
                "a search cannot be split by `--shard`, since each step depends on the one before",
                "leave it out, and give the search more `--jobs`",
            ));
        }
        self.target.as_ref().map_or(Ok(()), Target::validate)?;
        let timings = Arc::<Timings>::default();
        timings.total_s.time(|| self.run_stages(strategies, &timings))?;
        self.timings.as_ref().map_or(Ok(()), |path| timings.write(path))
    }

    /// Nothing outside the cache is replaced until every input has been read and every run tried.
    fn run_stages(&self, strategies: &Strategies, timings: &Arc<Timings>) -> Result<()> {
        let out = self.out.as_path();
        let sweep = self.recipe.sweep(strategies)?;
        match sweep.ensure_needs_met() {
            Err(lack) if self.skip_if_lacking => {
                console::say(format!("Skipped {}: {lack}", self.recipe.source.path.display()));
                return Ok(());
            }
            met => met?,
        }
        let mut plan = Plan::new(&sweep, strategies)?;
        if self.last_stage >= Stage::Simulate {
            warn_of_unused(strategies, &plan);
        }
        if self.dry_run {
            let runs = count(self.shard.unwrap_or(Shard::WHOLE).of(plan.runs()).count(), "run");
            let scenarios = count(plan.scenarios.len(), "scenario");
            console::say(format!("{runs} in {scenarios}, into {}", out.display()));
            if let seeds @ 1.. = sweep.settings.sweep.verdict_seeds.len() {
                console::say(format!("The verdict takes {} of its own", count(seeds, "seed")));
            }
            return Ok(());
        }
        let networks = timings.import_s.time(|| Networks::build(&mut plan, None))?;
        let metadata = metadata::begun(self.recipe.command("run"), &sweep, &plan, &networks);
        if self.last_stage == Stage::Network {
            let output = self.open(metadata)?;
            output.replace(&[Part::Network], |into| networks.write(into, &output.metadata))?;
            return self.say_where(&output);
        }
        self.cancel.check()?;
        timings.routing_s.time(|| networks.prepare_routing(out));
        let inputs = Inputs::prepare(&mut plan, networks, timings.clone())?;
        if self.last_stage == Stage::Plot {
            // Zones that do not fit are found before the runs, and not after.
            Area::all_of(&sweep.settings.report, inputs.network(&plan.scenarios[0]))?;
        }
        let output = self.open(metadata::completed(metadata, &plan, &inputs))?;
        if self.last_stage == Stage::Demand {
            output.replace(self.parts(), |into| inputs.write(&plan, into, &output.metadata))?;
            return self.say_where(&output);
        }
        let kept = if sweep.settings.output.events { Kept::All } else { Kept::Essentials };
        let (cache, cancel) = (Cache::open(out)?, &self.cancel);
        let runner = Runner {
            recipe: &self.recipe,
            out,
            plan: &plan,
            inputs: &inputs,
            cache,
            kept,
            timings,
            cancel,
            memory: Memory::find()?,
        };
        if let Some(shard) = self.shard {
            return self.run_shard(&runner, shard);
        }
        if let Some(target) = &self.target {
            return fleet_search::search(&runner, target, &output);
        }
        simulate(&runner, &output)?;
        if self.last_stage == Stage::Plot {
            let folder = Folder::open(out)?;
            run_verdict_seeds(&runner, &folder, &output)?;
            let draw = |into: &Path| plot(&folder, &sweep.settings, into);
            let text = timings.figures_s.time(|| output.replace(&[Part::Findings], draw))?;
            console::say(format!("\n{text}"));
        }
        self.say_where(&output)
    }

    /// Those of the output folder that it writes.
    fn parts(&self) -> &'static [Part] {
        use Part::{Demand, Findings, Network, Replays, Search, Tables, VerdictRuns};
        match self.last_stage {
            _ if self.target.is_some() => &[Search],
            Stage::Network => &[Network],
            Stage::Demand => &[Network, Demand],
            Stage::Simulate => &[Network, Demand, Tables],
            Stage::Plot => &[Network, Demand, Tables, VerdictRuns, Findings, Replays],
        }
    }

    fn open(&self, metadata: Metadata) -> Result<Output<'_>> {
        Output::open(&self.out, metadata, self.parts(), self.shard.is_some())
    }

    fn run_shard(&self, runner: &Runner, shard: Shard) -> Result<()> {
        let (_, bounds) = bounds::solve(runner, shard)?;
        let solved = bounds.report();
        tables::run_shard(runner, shard)?.report().and(solved)?;
        console::say(format!(
            "Shard {shard} is in the cache of {}. Gather the shards by running without --shard.",
            self.out.display()
        ));
        Ok(())
    }

    fn say_where(&self, output: &Output) -> Result<()> {
        let written = [
            (Stage::Plot, "Report", "report.html"),
            (Stage::Plot, "Figures", "figures/"),
            (Stage::Simulate, "Tables", "*.parquet"),
            (Stage::Demand, "Demand", "demand/"),
            (Stage::Network, "Network", "network/"),
        ];
        console::say("");
        for (_, what, name) in written.iter().filter(|(stage, ..)| *stage <= self.last_stage) {
            console::say(format!("{what:<8} {}", self.out.join(name).display()));
        }
        output.say_what_is_stale();
        Ok(())
    }
}

fn warn_of_unused(strategies: &Strategies, plan: &Plan) {
    for own in strategies.own() {
        let (name, repositions) = (own.name(), own.is_repositioner());
        let is_used = plan.scenarios.iter().map(|it| it.settings()).any(|it| match repositions {
            true => it.sim.fleet.idle == name || it.sim.charging_rule() == Some(name),
            false => it.sweep.strategies.iter().any(|listed| listed == name),
        });
        if !is_used {
            let key = if repositions { "fleet.idle" } else { "sweep.strategies" };
            console::note(format!("warning: {name:?} is not run, since `{key}` does not name it"));
        }
    }
}

fn plot(folder: &Folder, settings: &PipelineSettings, into: &Path) -> Result<String> {
    let _spinner = console::spinner("Figures");
    report::publish(folder, into, || write_replay(folder, settings, into))
}

/// Plays those of `report.replay` that the sweep has, at a fleet size that they share.
fn write_replay(
    folder: &Folder,
    settings: &PipelineSettings,
    into: &Path,
) -> Result<Option<&'static str>> {
    let mut names = settings.report.replay.clone();
    let Some(first) = folder.runs.iter().find(|run| names.contains(&run.strategy)) else {
        return Ok(None);
    };
    let runs = || folder.runs.iter().filter(|run| run.scenario_id == first.scenario_id);
    names.dedup();
    names.retain(|name| runs().any(|run| run.strategy == *name));
    let sizes: Vec<_> = runs().map(|run| run.fleet_size).collect();
    let size = settings.report.focus_among(&sizes).filter(|_| settings.output.events);
    size.map_or(Ok(None), |size| replay::write_for_report(folder, &names, size, into))
}

/// If some runs fail, the tables hold the others. If all do, the earlier tables stay.
fn simulate(runner: &Runner, output: &Output) -> Result<()> {
    let (bound_rows, bounds) = bounds::solve(runner, Shard::WHOLE)?;
    let (solved, metadata) = (bounds.report(), &output.metadata);
    output.replace(&[Part::Network, Part::Demand, Part::Tables], |into| {
        let mut writer = SweepWriter::create(into, metadata, runner.kept == Kept::All)?;
        let write_inputs = || runner.inputs.write(runner.plan, into, metadata);
        let (ran, inputs) = rayon::join(
            || tables::run_all(runner, &mut writer),
            || runner.timings.tables_s.time(write_inputs),
        );
        let (run_rows, runs) = ran?;
        let all_ran = runs.report().and(solved);
        if run_rows.is_empty() {
            all_ran.clone()?;
        }
        let _spinner = console::spinner("Tables");
        runner.timings.tables_s.time(|| {
            write_runs(&into.join(RunRow::FILE), &run_rows, metadata)?;
            if !bound_rows.is_empty() {
                write_rows(&into.join(BoundRow::FILE), &bound_rows, metadata)?;
            }
            writer.finish().and(inputs).map(|()| all_ran)
        })
    })?
}

/// Writes the runs that a study's verdict rests on, if it has seeds of its own.
fn run_verdict_seeds(runner: &Runner, folder: &Folder, output: &Output) -> Result<()> {
    let scenario =
        analysis::verdict_scenario(folder)?.map(|id| &runner.plan.scenarios[id as usize]);
    let runs = scenario.iter().flat_map(|of| of.runs(&of.settings().sweep.verdict_seeds));
    let runs: Vec<_> = runs.collect();
    output.replace(&[Part::VerdictRuns], |into| {
        if runs.is_empty() {
            return Ok(());
        }
        let mut tally = Tally::of("verdict run");
        let rows = runner.rows("Verdict", &runs, &mut tally)?;
        tally.report()?;
        write_runs(&into.join(analysis::VERDICT_RUNS), &rows, &folder.metadata)
    })
}
