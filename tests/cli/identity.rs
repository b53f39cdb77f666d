//! Whatever changes in what a sweep reads, a folder with a cache gives what a fresh one gives.

use std::fs;

use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::Value;

use crate::helpers::{Outcome, Sandbox, project_file, set_options};

/// A pipeline with its files, and changes to those that each alter its results.
struct World {
    case: &'static str,
    files: &'static [(&'static str, &'static str)],
    sets: &'static [&'static str],
    changes: &'static [Change],
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Edit(&'static str, &'static str, &'static str),
    Write(&'static str, &'static str),
    Rename(&'static str, &'static str),
}

use Change::{Edit, Rename, Write};

const COMMON: [&str; 3] = [
    "sweep={strategies='central',fleet_sizes=1,seeds=[1000]}",
    "network={nodes='nodes.csv',edges='edges.csv'}",
    "output.events=false",
];
const SLOW: &str = "from_node,to_node,edge_tt\n1,2,200\n2,3,200\n";
const TRIPS: &str = "time,origin,destination\n00:00,1,3\n00:10,1,3\n00:20,1,3\n";

const WORLDS: [World; 5] = [
    World {
        case: "grid",
        files: &[
            ("trips.csv", TRIPS),
            ("times/0/edges_td_att.csv", "from_node,to_node,edge_tt\n1,2,60\n"),
            ("times/500/edges_td_att.csv", SLOW),
            ("fleet.csv", "id,start_node\na,1\n"),
        ],
        sets: &["demand.file=trips.csv", "network.times=times", "fleet.file=fleet.csv"],
        changes: &[
            Rename("times/500", "times/1100"),
            Edit("times/0/edges_td_att.csv", "60", "90"),
            Write("times/1150/edges_td_att.csv", "from_node,to_node,edge_tt\n1,2,70\n2,3,70\n"),
            Edit("fleet.csv", "a,1", "a,9"),
            Edit("trips.csv", "00:10", "00:11"),
            Edit("edges.csv", "2,3,500", "2,3,600"),
        ],
    },
    World {
        case: "grid",
        files: &[
            ("trips.csv", TRIPS),
            ("a/edges_td_att.csv", SLOW),
            ("times.csv", "simulation_time,travel_time_folder\n500,a\n"),
        ],
        sets: &["demand.file=trips.csv", "network.times=times.csv"],
        changes: &[Edit("a/edges_td_att.csv", "200", "70"), Edit("times.csv", "500", "1100")],
    },
    World {
        case: "empty-length",
        files: &[
            (
                "edges.csv",
                "from_node_id,to_node_id,directed,length,free_speed,allowed_uses\n1,2,0,500,30,auto\n2,5,0,500,30,auto\n1,5,0,710,30,fleet\n",
            ),
            ("trips.csv", "time,origin,destination\n00:00,1,5\n"),
        ],
        sets: &["demand.file=trips.csv"],
        changes: &[
            Write("config.csv", "dataset_name,speed\nx,mph\n"),
            Write("use_group.csv", "use_group,uses\nfleet,auto\n"),
        ],
    },
    World {
        case: "shapefile-code-page",
        files: &[],
        sets: &["demand.file=trips.csv", "demand.zones=zones.shp"],
        changes: &[
            Write("zones.cpg", "1251"),
            Edit("nodes.csv", "\n5,4.325,45.4", "\n5,4.325,45.401"),
        ],
    },
    World {
        case: "grid",
        files: &[
            (
                "history.csv",
                "time,origin,destination,trips\n00:01,5,2,4\n00:12,9,1,40\n00:19,9,1,40\n",
            ),
            (
                "trips.csv",
                "time,origin,destination\n00:00,5,2\n00:01,5,2\n00:02,5,2\n00:03,5,2\n00:20,9,8\n",
            ),
        ],
        sets: &["demand.file=trips.csv", "fleet.history=history.csv", "service.max_wait_s=60"],
        changes: &[Edit("history.csv", "9,1,40", "1,9,40")],
    },
];

impl World {
    fn set_up(&self) -> Sandbox {
        let sandbox = Sandbox::of_case(self.case);
        self.files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    fn simulate(&self, sandbox: &Sandbox, out: &str, more: &[&str]) -> Outcome {
        let sets = set_options(&[&COMMON, self.sets, more].concat());
        Outcome::of(sandbox.command(&["simulate", "city", "--out", out]).args(sets))
    }

    /// Gives the distance and the waits.
    #[track_caller]
    fn assert_as_fresh(&self, sandbox: &Sandbox, more: &[&str]) -> [Vec<Value>; 2] {
        let _ = fs::remove_dir_all(sandbox.path("fresh"));
        for out in ["out", "fresh"] {
            self.simulate(sandbox, out, more).succeeds();
        }
        assert!(sandbox.results("out") == sandbox.results("fresh"), "{more:?}");
        [("runs", "distance_km"), ("requests", "dropoff_s")]
            .map(|(table, name)| sandbox.column(&format!("out/{table}.parquet"), name))
    }
}

impl Change {
    /// A second time, it may do nothing.
    fn make(self, sandbox: &Sandbox) {
        match self {
            Edit(name, old, new) => sandbox.write(name, sandbox.read(name).replace(old, new)),
            Write(name, text) => sandbox.write(name, text),
            Rename(old, new) => drop(fs::rename(sandbox.path(old), sandbox.path(new))),
        }
    }
}

#[test]
fn each_change_of_a_file_or_a_name_alters_the_results() {
    for world in &WORLDS {
        for change in world.changes {
            let sandbox = world.set_up();
            let before = world.assert_as_fresh(&sandbox, &[]);
            change.make(&sandbox);
            assert_ne!(world.assert_as_fresh(&sandbox, &[]), before, "{change:?}");
        }
    }
}

/// Another value for each number and switch of the model that the folder's metadata lists.
fn other_settings(sandbox: &Sandbox) -> Vec<String> {
    fn gather(key: String, value: &Value, sets: &mut Vec<String>) {
        match value {
            Value::Object(keys) => {
                keys.iter().for_each(|(name, value)| gather(format!("{key}.{name}"), value, sets))
            }
            Value::Bool(truth) => sets.push(format!("{key}={}", !truth)),
            Value::Number(number) => sets.push(match number.as_u64() {
                Some(count) => format!("{key}={}", count + 1),
                None => format!("{key}={}", number.as_f64().unwrap() * 0.75 + 0.2),
            }),
            _ => {}
        }
    }
    let (settings, mut sets) = (&sandbox.metadata("out/runs.parquet")["settings"], Vec::new());
    for section in
        ["map", "network", "time", "demand", "service", "fleet", "money", "radio", "measures"]
    {
        gather(section.to_owned(), &settings[section], &mut sets);
    }
    gather("strategy.rebalance".to_owned(), &settings["strategy"]["rebalance"], &mut sets);
    // It may not pass `seats_max`.
    sets.retain(|set| !set.starts_with("demand.seats_min"));
    sets
}

#[test]
fn each_setting_is_part_of_a_run_s_identity() {
    let (world, sandbox) = (&WORLDS[0], WORLDS[0].set_up());
    world.simulate(&sandbox, "out", &[]).succeeds();
    let sets = other_settings(&sandbox);
    assert!(sets.len() > 50, "{sets:?}");
    for set in sets {
        let said = world.simulate(&sandbox, "out", &[&set]).succeeds();
        assert!(said.contains("1 computed"), "{set}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn after_any_changes_a_cached_run_equals_a_fresh_one(world: Index, steps in prop::collection::vec(any::<(bool, Index)>(), 1..5)) {
        let world = world.get(&WORLDS);
        let sandbox = world.set_up();
        world.simulate(&sandbox, "out", &[]).succeeds();
        let settings = other_settings(&sandbox);
        for (is_setting, index) in steps {
            if is_setting {
                world.assert_as_fresh(&sandbox, &[index.get(&settings).as_str()]);
            } else {
                index.get(world.changes).make(&sandbox);
                world.assert_as_fresh(&sandbox, &[]);
            }
        }
    }
}

#[test]
fn the_zones_that_only_the_calibration_reads_count() {
    let sandbox = Sandbox::of_case("calibration-zones");
    for (zones, served) in [("za.geojson", 31.0), ("zb.geojson", 13.0)] {
        sandbox.write("z.geojson", sandbox.read(zones));
        sandbox.stage("simulate", "p.toml", &[]).succeeds();
        assert_eq!(sandbox.numbers("out/runs.parquet", "served"), [served]);
    }
    assert!(sandbox.metadata("out/runs.parquet")["inputs"].to_string().contains("z.geojson"));
}

#[test]
fn files_count_wherever_they_lie_and_whatever_the_named_one_is_called() {
    let (world, sandbox) = (&WORLDS[3], WORLDS[3].set_up());
    world.simulate(&sandbox, "out", &[]).succeeds();
    for ending in ["shp", "dbf", "prj", "cpg"] {
        sandbox.write(
            &format!("elsewhere/areas.{ending}"),
            fs::read(sandbox.path(&format!("zones.{ending}"))).unwrap(),
        );
    }
    world.simulate(&sandbox, "out", &["demand.zones=elsewhere/areas.shp"]).says(&["0 computed"]);
}

/// A file that is opened in any other way would be missing from the record.
#[test]
fn users_files_are_opened_in_one_place() {
    let readers = "base/input base/osm base/spatial city/calibration city/demand city/network/building city/network/tables engine";
    let files = readers
        .split(' ')
        .flat_map(|folder| Sandbox::new().files(&project_file(&format!("src/{folder}"))));
    let opens = |path: &std::path::PathBuf| {
        let code = fs::read_to_string(path).unwrap();
        !path.iter().any(|part| part == "tests" || part == "tests.rs")
            && ["File::open", "fs::read(", "fs::read_to_string", "File::options", "from_path("]
                .iter()
                .any(|call| code.contains(call))
    };
    assert_eq!(
        files.filter(opens).collect::<Vec<_>>(),
        [std::path::PathBuf::from(project_file("src/base/input/files.rs"))]
    );
}
