//! The cache: the same files whatever the threads, shards, kills and full disks on the way.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use parquet::file::reader::SerializedFileReader;

use crate::helpers::{Outcome, SMALL, Sandbox, project_file, set_options};

/// 96 runs, which is more than a window for one thread or two.
const SWEEP: [&str; 2] =
    ["sweep.fleet_sizes=[4,20,36]", "sweep.seeds=[1000,1001,1002,1003,1004,1005,1006,1007]"];

fn sweep(sandbox: &Sandbox, out: &str, options: &[&str]) -> Command {
    let mut command = sandbox.command(&["simulate", "paper", "--out", out]);
    command.args(set_options(&SWEEP)).args(options);
    command
}

fn finish(sandbox: &Sandbox, out: &str, options: &[&str]) -> String {
    Outcome::of(&mut sweep(sandbox, out, options)).succeeds()
}

#[track_caller]
fn assert_same_as_unbroken(sandbox: &Sandbox, out: &str) {
    finish(sandbox, "unbroken", &["--jobs", "1"]);
    let (ours, unbroken) = (sandbox.results(out), sandbox.results("unbroken"));
    assert!(unbroken.len() > 6);
    assert_eq!(ours.keys().collect::<Vec<_>>(), unbroken.keys().collect::<Vec<_>>());
    for (file, bytes) in ours {
        assert!(bytes == unbroken[&file], "{} differs", file.display());
    }
}

#[track_caller]
fn assert_counts(said: &str, computed: usize, cached: usize) {
    assert!(said.contains(&format!(": {computed} computed, {cached} from the cache")), "{said}");
}

fn packs(sandbox: &Sandbox, out: &str) -> Vec<PathBuf> {
    sandbox.files(&format!("{out}/cache/runs"))
}

fn cached_bytes(sandbox: &Sandbox, out: &str) -> u64 {
    packs(sandbox, out).iter().map(|pack| pack.metadata().unwrap().len()).sum()
}

#[test]
fn threads_change_no_byte() {
    let sandbox = Sandbox::new();
    for jobs in ["2", "5"] {
        finish(&sandbox, jobs, &["--jobs", jobs]);
        assert_same_as_unbroken(&sandbox, jobs);
    }
}

/// The first has many ticks and the second many events, so both go through the cache in parts.
#[test]
fn runs_too_large_to_hold_pass_the_checker_and_come_from_the_cache_the_same() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "long.toml",
        "sweep = { strategies = ['greedy'], seeds = [1000], variants = [
            { name = 'long', set = { time.ticks = 9000, sweep.fleet_sizes = [1] } },
            { name = 'busy', set = { time.ticks = 3000, sweep.fleet_sizes = [30] } },
            { name = 'short', set = { time.ticks = 10 } },
        ] }",
    );
    assert_counts(&sandbox.stage("simulate", "long.toml", &[]).succeeds(), 3, 0);
    let first = sandbox.results("out");
    assert!(sandbox.numbers("out/events.parquet", "event_id").contains(&70_000.0));
    sandbox.odtsim(&["check", "out"]).succeeds();
    let again = ["simulate", "long.toml", "--out", "out", "--jobs", "1"];
    assert_counts(&sandbox.odtsim(&again).succeeds(), 0, 3);
    assert!(sandbox.results("out") == first);
}

/// Its tables are written while it goes on.
#[test]
fn a_lone_run_gives_the_files_that_its_recording_does() {
    for events in ["output.events=true", "output.events=false"] {
        let sandbox = Sandbox::new();
        let sweep = "sweep={ strategies = ['greedy'], fleet_sizes = [30], seeds = [1000] }";
        let mut command = sandbox.command(&["simulate", "paper", "--out", "out", "--jobs", "2"]);
        command.args(set_options(&[sweep, "time.ticks=6000", events]));
        let mut simulate = || Outcome::of(&mut command);
        assert_counts(&simulate().succeeds(), 1, 0);
        let first = sandbox.results("out");
        assert_counts(&simulate().succeeds(), 0, 1);
        assert!(sandbox.results("out") == first, "{events}");
    }
}

#[test]
fn without_events_the_cache_is_smaller_and_the_tables_are_the_same() {
    let sandbox = Sandbox::new();
    let all = "sweep.strategies=[selfish,greedy,auction,pull-demand,pull-plus,dsa,central]";
    let simulate = |events| {
        let sets = [all, "radio.loss=0.3", "sweep.fleet_sizes=8", "time.ticks=100", events];
        assert_counts(&sandbox.small("simulate", &sets).succeeds(), 14, 0);
        let tables = ["runs", "requests", "ticks", "vehicles", "messages", "hours"];
        let rows = tables.map(|table| {
            let file = fs::File::open(sandbox.path(&format!("out/{table}.parquet"))).unwrap();
            SerializedFileReader::new(file)
                .unwrap()
                .into_iter()
                .map(Result::unwrap)
                .collect::<Vec<_>>()
        });
        (rows, cached_bytes(&sandbox, "out"))
    };
    let (without, few_bytes) = simulate("output.events=false");
    let (with, all_bytes) = simulate("output.events=true");
    assert!(without == with);
    assert!(3 * few_bytes < 2 * (all_bytes - few_bytes), "{few_bytes} of {all_bytes}");
}

#[test]
fn a_repeated_or_widened_sweep_computes_only_what_is_missing() {
    let sandbox = Sandbox::new();
    let simulate = |sets: &[&str]| sandbox.small("simulate", sets).succeeds();
    assert_counts(&simulate(&[]), 8, 0);
    let ids = sandbox.column("out/runs.parquet", "run_id");
    assert_counts(&simulate(&["report.title=Another", "output.events=false"]), 0, 8);
    assert_counts(&simulate(&["sweep.seeds=[1000,1001,1002]"]), 4, 8);
    assert_counts(&simulate(&["sweep.axes.radio.range_m=[100,250]"]), 8, 8);
    assert_eq!(sandbox.column("out/runs.parquet", "run_id")[8..], ids);
    assert_counts(&simulate(&["money.base_fare=2"]), 8, 0);
}

#[test]
fn an_input_counts_by_its_content() {
    let sandbox = Sandbox::new();
    let map = fs::read_to_string(project_file("tests/fixtures/maps/village.osm")).unwrap();
    let simulate = |file: &str, content: &str| {
        sandbox.write(file, content);
        let sets = [&format!("map.osm={file}"), "demand.duration_s=300"];
        sandbox.stage("simulate", "city", &[&SMALL[..], &sets].concat()).succeeds()
    };
    assert_counts(&simulate("a.osm", &map), 8, 0);
    assert_counts(&simulate("b.osm", &map), 0, 8);
    assert_counts(&simulate("b.osm", &map.replace("residential", "primary")), 8, 0);
}

#[test]
fn damaged_entries_are_computed_again() {
    let sandbox = Sandbox::new();
    finish(&sandbox, "out", &[]);
    let pack = &packs(&sandbox, "out")[0];
    let mut bytes = fs::read(pack).unwrap();
    bytes[100] ^= 1;
    bytes.pop();
    fs::write(pack, &bytes).unwrap();
    sandbox.write("out/cache/runs/empty.pack", "");
    sandbox.write("out/cache/runs/noise.pack", [0xff; 100]);
    sandbox.write("out/cache/runs/zeros.pack", [0; 100]);
    assert_counts(&finish(&sandbox, "out", &[]), 2, 94);
    assert_counts(&finish(&sandbox, "out", &[]), 0, 96);
    assert_same_as_unbroken(&sandbox, "out");
}

#[test]
fn a_killed_sweep_resumes() {
    let sandbox = Sandbox::new();
    finish(&sandbox, "unbroken", &[]);
    let whole = cached_bytes(&sandbox, "unbroken");
    for progress in [1, whole / 3, 2 * whole / 3, whole] {
        let mut child = sweep(&sandbox, "out", &[]).stdout(Stdio::null()).spawn().unwrap();
        while cached_bytes(&sandbox, "out") < progress && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }
    // A kill can cut the entry that is being written, and no other.
    let said = finish(&sandbox, "out", &[]);
    assert!((0..=4).any(|cut| said.contains(&format!(": {cut} computed"))), "{said}");
    assert_same_as_unbroken(&sandbox, "out");
    assert!(sandbox.files("out/cache").len() <= 5 + 1, "a pack for each process, and the lock");
}

/// A limit on file size makes writes fail part of the way through, as a full disk does.
#[cfg(unix)]
#[test]
fn a_failed_write_keeps_the_earlier_results_and_resumes() {
    let sandbox = Sandbox::new();
    sandbox.small("simulate", &[]).succeeds();
    let earlier = sandbox.results("out");
    for (blocks, victim) in [("4", "cache"), ("400", ".parquet")] {
        if victim != "cache" {
            finish(&sandbox, "out", &["--shard", "0/1"]);
        }
        let odtsim = sweep(&sandbox, "out", &[]);
        let mut limited = Command::new("sh");
        limited.args(["-c", "trap '' XFSZ; ulimit -f $0; exec \"$@\"", blocks]);
        limited.arg(odtsim.get_program()).args(odtsim.get_args()).current_dir(sandbox.path(""));
        Outcome::of(&mut limited).fails_with(&["cannot write", victim, "free some disk space"]);
        assert!(sandbox.results("out") == earlier);
    }
    finish(&sandbox, "out", &[]);
    assert_same_as_unbroken(&sandbox, "out");
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_fails_late_replaces_no_result() {
    let sandbox = Sandbox::new();
    let (source, library) =
        (project_file("tests/fixtures/late_failure.c"), sandbox.path("late.so"));
    Outcome::of(Command::new("cc").args(["-shared", "-fPIC", &source, "-o"]).arg(&library))
        .succeeds();
    let tiny = [&SMALL[..], &["time.ticks=10"]].concat();
    sandbox.stage("simulate", "paper", &tiny).succeeds();
    let earlier = sandbox.results("out");
    for call in ["fsync", "close"] {
        for file in 0..earlier.len() {
            let mut command = sandbox.command(&["simulate", "paper", "--out", "out"]);
            command.args(set_options(&tiny)).args(["--set", "time.ticks=12"]);
            command.env("LD_PRELOAD", &library).env("FAIL_CALL", call);
            Outcome::of(command.env("FAIL_AFTER", file.to_string()))
                .fails_with(&["cannot write", "free some disk space"]);
            assert!(sandbox.results("out") == earlier, "{call} of file {file}");
        }
    }
}

#[test]
fn processes_on_one_folder_take_turns() {
    let sandbox = Sandbox::new();
    let said = std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(|| finish(&sandbox, "out", &[]))).map(|t| t.join().unwrap())
    });
    assert_eq!(said.iter().filter(|said| said.contains(": 0 computed")).count(), 2, "{said:?}");
    assert_same_as_unbroken(&sandbox, "out");
}

#[test]
fn shards_fill_only_the_cache_and_are_then_gathered() {
    let sandbox = Sandbox::new();
    std::thread::scope(|scope| {
        for shard in ["0/3", "2/3"] {
            scope.spawn(|| assert_counts(&finish(&sandbox, "out", &["--shard", shard]), 32, 0));
        }
    });
    assert!(sandbox.results("out").is_empty());
    assert_eq!(packs(&sandbox, "out").len(), 2);
    assert_counts(&finish(&sandbox, "out", &[]), 32, 64);
    assert_same_as_unbroken(&sandbox, "out");
    for wrong in ["3/3", "1", "0/0", "a/b"] {
        Outcome::of(&mut sweep(&sandbox, "out", &["--shard", wrong]))
            .fails_with(&["from 0 to N - 1"]);
    }
}

#[test]
fn bounds_are_sharded_and_cached_too() {
    let sandbox = Sandbox::new();
    let sets = [&SMALL[..], &["bound.enabled=true", "time.ticks=50"]].concat();
    let mut shard = sandbox.command(&["run", "paper", "--out", "out", "--shard", "1/2"]);
    Outcome::of(shard.args(set_options(&sets))).succeeds();
    let said = sandbox.stage("simulate", "paper", &sets).succeeds();
    assert!(said.contains("4 bounds: 2 computed, 2 from the cache"), "{said}");
}

#[test]
fn a_wrong_input_leaves_the_earlier_results() {
    let sandbox = Sandbox::new();
    sandbox.small("run", &[]).succeeds();
    let earlier = sandbox.results("out");
    sandbox.write("trips.csv", "no,trips\n1,2\n");
    let sets = ["network.point_spacing_m=80", "demand.file=trips.csv"];
    sandbox.small("run", &sets).fails_with(&["trips.csv"]);
    assert!(sandbox.results("out") == earlier);
}
