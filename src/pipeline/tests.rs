//! What the command line cannot reach with the built-in strategies alone.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use proptest::prelude::{ProptestConfig, any, proptest};
use proptest::sample::Index;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::plan::Sweep;
use super::run::cache::{Cache, Key};
use super::{Cancel, Job, Recipe, Source, Stage, strategies_with};
use crate::error::Result;
use crate::results::{EventRow, Folder, MeasureRow};
use crate::settings::{Entries, PipelineSettings, Strategies};
use crate::sim::Strategy;
use crate::{Dispatcher, Fleet, StrategySettings};

#[derive(Default)]
struct Faulty;

impl Dispatcher for Faulty {
    fn dispatch(&mut self, _: &mut Fleet) {
        panic!("out of ideas");
    }
}

fn job(out: &Path, sets: &[&str]) -> Job {
    let small = ["sweep={ fleet_sizes = [4], seeds = [1000] }", "time.ticks=20"];
    Job {
        recipe: Recipe {
            program: vec!["mine".to_owned()],
            source: Source::read("paper".as_ref()).unwrap(),
            defaults: Vec::new(),
            assignments: small.iter().chain(sets).map(|&set| set.to_owned()).collect(),
        },
        out: out.to_owned(),
        last_stage: Stage::Simulate,
        shard: None,
        timings: None,
        dry_run: false,
        skip_if_lacking: false,
        target: None,
        cancel: Cancel::default(),
    }
}

fn simulate(out: &Path, strategies: &str) -> Result<()> {
    job(out, &[&format!("sweep.strategies={strategies}")])
        .run(&strategies_with(vec![Strategy::dispatcher::<Faulty>("faulty")])?)
}

#[derive(Clone, Serialize, Deserialize)]
struct Knobs {
    level: u32,
}

impl StrategySettings for Knobs {}

/// Records its level in each tick, and then calls its hook.
#[derive(Default)]
struct Probe(u32, Option<Arc<dyn Fn() + Send + Sync>>);

impl Dispatcher for Probe {
    fn dispatch(&mut self, fleet: &mut Fleet) {
        fleet.measure("level", self.0.into());
        self.1.iter().for_each(|hook| hook());
    }
}

/// The strategy `probe`, and the number of ticks that it has run.
fn probe(
    version: &str,
    each_tick: impl Fn(u32) + Send + Sync + 'static,
) -> (Strategies, Arc<AtomicU32>) {
    let ticks = Arc::new(AtomicU32::new(0));
    let counter = ticks.clone();
    let hook = Arc::new(move || each_tick(counter.fetch_add(1, Ordering::Relaxed) + 1));
    let make = move |knobs: &Knobs| Probe(knobs.level, Some(hook.clone()));
    let strategy = Strategy::dispatcher_with("probe", Knobs { level: 1 }, make);
    (strategies_with(vec![strategy.with_version(version)]).unwrap(), ticks)
}

const PROBE: &str = "sweep.strategies=probe";

#[test]
fn own_settings_are_swept_and_own_measures_stored() {
    let (out, (strategies, _)) = (TempDir::new().unwrap(), probe("", |_| {}));
    let sets = ["sweep.strategies=[probe,greedy]", "sweep.axes.strategy.probe.level=[2,5]"];
    job(out.path(), &sets).run(&strategies).unwrap();
    let folder = Folder::open(out.path()).unwrap();
    let measures = folder.rows::<MeasureRow>().unwrap().map(Result::unwrap);
    let measures: Vec<_> = measures.map(|row| (row.run_id, row.count, row.sum, row.mean)).collect();
    let ids: Vec<_> = folder.runs.iter().map(|run| run.run_id).collect();
    assert_eq!(measures, [(ids[0], 20, 40.0, 2.0), (ids[2], 20, 100.0, 5.0)]);
    assert_ne!(ids[1], ids[3]);
    assert_eq!(folder.scenario(1).unwrap().settings["strategy"]["probe"]["level"], 5);
    crate::check::check_folder(&folder).unwrap();

    for (set, words) in [
        ("strategy.probe.levle=2", "did you mean `strategy.probe.level`"),
        ("strategy.probe.level=high", "set `strategy.probe.level` to a whole number"),
        ("strategy.probe=2", "is a section"),
    ] {
        let error = job(out.path(), &[PROBE, set]).run(&strategies).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn an_own_strategy_is_cached_for_its_settings_and_version_only() {
    let out = TempDir::new().unwrap();
    let ticks_run = |version, set| {
        let (strategies, ticks) = probe(version, |_| {});
        job(out.path(), &[PROBE, set]).run(&strategies).unwrap();
        ticks.load(Ordering::Relaxed)
    };
    assert_eq!(ticks_run("a", "strategy.probe.level="), 20);
    assert_eq!(ticks_run("a", "strategy.probe.level=1"), 0);
    assert_eq!(ticks_run("a", "strategy.probe.level=2"), 20);
    assert_eq!(ticks_run("b", "strategy.probe.level=2"), 20);
}

#[test]
fn a_cancelled_job_stops_within_a_tick_and_replaces_nothing() {
    let out = TempDir::new().unwrap();
    simulate(out.path(), "greedy").unwrap();
    let job = job(out.path(), &[PROBE]);
    let cancel = job.cancel.clone();
    let (strategies, ticks) = probe("", move |tick| {
        if tick == 3 {
            cancel.cancel()
        }
    });
    assert!(job.run(&strategies).unwrap_err().to_string().contains("cancelled"));
    assert_eq!(ticks.load(Ordering::Relaxed), 3);
    assert_eq!(Folder::open(out.path()).unwrap().runs[0].strategy, "greedy");
}

#[test]
fn a_panic_fails_its_own_run_only() {
    let out = TempDir::new().unwrap();
    let stored = || {
        let runs = Folder::open(out.path()).unwrap().runs;
        runs.into_iter().map(|run| run.strategy).collect::<Vec<_>>()
    };
    let error = simulate(out.path(), r#"["greedy", "faulty", "auction"]"#).unwrap_err();
    assert!(error.to_string().contains("1 of 3 runs failed"), "{error}");
    assert_eq!(stored(), ["greedy", "auction"]);

    simulate(out.path(), r#"["faulty"]"#).unwrap_err();
    assert_eq!(stored(), ["greedy", "auction"], "a sweep with no result replaces nothing");
}

#[test]
fn a_lone_run_that_fails_after_writing_rows_replaces_nothing() {
    let out = TempDir::new().unwrap();
    let run = |ticks| {
        let (strategies, _) = probe("", |tick| assert!(tick < 4000, "out of ideas"));
        job(out.path(), &[PROBE, "sweep.fleet_sizes=[190]", ticks]).run(&strategies)
    };
    let events = || Folder::open(out.path()).unwrap().rows::<EventRow>().unwrap().count();
    run("time.ticks=3999").unwrap();
    let earlier = events();
    assert!(earlier > 70_000, "{earlier} events are less than two parts");
    assert!(run("time.ticks=4001").unwrap_err().to_string().contains("1 of 1 run failed"));
    assert_eq!(events(), earlier);
    crate::check::check_folder(&Folder::open(out.path()).unwrap()).unwrap();
}

#[test]
fn a_panic_is_reported_with_its_message_and_place() {
    let error = crate::sim::contain::<()>(|| panic!("out of ideas")).unwrap_err().to_string();
    assert!(error.contains("out of ideas") && error.contains(file!()), "{error}");
}

#[test]
fn a_panic_on_another_thread_is_reported_with_its_message() {
    let elsewhere = || std::thread::spawn(|| panic!("out of {}", "ideas")).join();
    let error = crate::sim::contain(|| elsewhere().map_err(|it| std::panic::resume_unwind(it)));
    assert!(error.map(drop::<()>).unwrap_err().to_string().contains("out of ideas"));
}

#[test]
fn a_taken_name_is_refused() {
    let mine = |name| Strategy::dispatcher::<Faulty>(name);
    assert!(strategies_with(vec![mine("a"), mine("b")]).is_ok());
    assert!(strategies_with(vec![mine("a"), mine("a")]).is_err());
    assert!(strategies_with(vec![mine("auction")]).is_err());
    assert!(strategies_with(vec![mine("demand")]).is_ok(), "only a repositioner has that name");
}

#[test]
fn an_own_strategys_code_is_its_program() {
    let strategies = strategies_with(vec![Strategy::dispatcher::<Faulty>("mine")]).unwrap();
    let code = &strategies.find("", "mine").unwrap().code;
    assert_eq!(*code, crate::store::sha256_file(&std::env::current_exe().unwrap()).unwrap());
}

#[test]
fn the_papers_model_is_the_default() {
    let paper = Sweep::new(
        &[],
        &Source::read("paper".as_ref()).unwrap(),
        &[],
        &strategies_with(Vec::new()).unwrap(),
    )
    .unwrap()
    .settings;
    let mut usual = PipelineSettings::default();
    (usual.map.bbox, usual.sim.time.ticks) = (Some(crate::osm::DISTRICT.0), Some(200));
    (usual.sweep, usual.report) = (paper.sweep.clone(), paper.report.clone());
    usual.strategy =
        PipelineSettings::read(&Entries::default(), &strategies_with(Vec::new()).unwrap())
            .unwrap()
            .strategy;
    assert_eq!(paper, usual);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_pack_loses_entries_and_never_changes_one(
        place in any::<Index>(),
        flip in 1..=u8::MAX,
        cut: bool,
    ) {
        let (out, names) = (TempDir::new().unwrap(), ["first", "second", "third"]);
        let cache = Cache::open(out.path()).unwrap();
        names.iter().for_each(|name| cache.write(Key::new(&[name]), name).unwrap());
        let mut packs = out.path().join("cache/runs").read_dir().unwrap();
        let pack = packs.next().unwrap().unwrap().path();
        let mut bytes = std::fs::read(&pack).unwrap();
        let place = place.index(bytes.len());
        if cut { bytes.truncate(place) } else { bytes[place] ^= flip }
        std::fs::write(&pack, bytes).unwrap();

        let cache = Cache::open(out.path()).unwrap();
        let found = names.map(|name| cache.read::<String>(Key::new(&[name])));
        assert!(found.contains(&None));
        for (found, name) in found.into_iter().zip(names) {
            assert!(found.is_none_or(|found| found == name));
        }
    }
}
