//! Runs the program in a temporary folder, and reads what it wrote.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use serde_json::Value;
use tempfile::TempDir;

/// Cuts the paper's sweep down to eight runs.
pub(crate) const SMALL: [&str; 3] =
    ["sweep.strategies=[greedy,pull-demand]", "sweep.fleet_sizes=[4,8]", "sweep.seeds=[1000,1001]"];

/// An empty current folder for the program, removed when dropped.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Copies every file below the full path `from` into `folder`.
    pub(crate) fn copy(&self, from: &str, folder: &str) {
        for file in self.files(from) {
            let name = file.strip_prefix(from).unwrap();
            self.write(&format!("{folder}/{}", name.display()), fs::read(&file).unwrap());
        }
    }

    /// With the files of one of `tests/fixtures/cases`, and the grid of nine nodes unless it has a
    /// network of its own.
    pub(crate) fn of_case(name: &str) -> Self {
        let sandbox = Self::new();
        for folder in ["grid", name] {
            sandbox.copy(&project_file(&format!("tests/fixtures/cases/{folder}")), ".");
        }
        sandbox
    }

    /// The `command` of its case, and then `sets`.
    pub(crate) fn run_case(&self, sets: &[&str]) -> Outcome {
        let command = self.read("command").replace('\'', "");
        let words: Vec<_> = command.split_whitespace().skip(1).collect();
        self.odtsim(&[words, set_options(sets)].concat())
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Every file below `folder` but the cache, by its path from there.
    pub(crate) fn results(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let root = self.path(folder);
        let named =
            |path: PathBuf| (path.strip_prefix(&root).unwrap().to_owned(), fs::read(path).unwrap());
        self.files(folder)
            .into_iter()
            .filter(|path| !path.starts_with(root.join("cache")))
            .map(named)
            .collect()
    }

    /// The full path of every file below `folder`, in order.
    pub(crate) fn files(&self, folder: &str) -> Vec<PathBuf> {
        let (mut files, mut folders) = (Vec::new(), vec![self.path(folder)]);
        while let Some(folder) = folders.pop() {
            for path in
                fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path())
            {
                if path.is_dir() { folders.push(path) } else { files.push(path) }
            }
        }
        files.sort();
        files
    }

    /// `odtsim ARGS...`, not yet started.
    pub(crate) fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_odtsim"));
        command.current_dir(self.0.path()).args(args);
        command
    }

    /// `odtsim ARGS...`
    pub(crate) fn odtsim(&self, args: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(args))
    }

    /// `odtsim STAGE PIPELINE --out out`, with a `--set` for each of `sets`.
    pub(crate) fn stage(&self, stage: &str, pipeline: &str, sets: &[&str]) -> Outcome {
        Outcome::of(self.command(&[stage, pipeline, "--out", "out"]).args(set_options(sets)))
    }

    /// The paper's pipeline with [`SMALL`] and then `sets`, into `out`.
    pub(crate) fn small(&self, stage: &str, sets: &[&str]) -> Outcome {
        self.stage(stage, "paper", &[&SMALL, sets].concat())
    }

    /// A column of a Parquet file, as JSON values: compare them with `==`, or use `as_f64`.
    pub(crate) fn column(&self, file: &str, name: &str) -> Vec<Value> {
        let cell = |row: parquet::record::Row| {
            let found = row.into_columns().into_iter().find(|(column, _)| column == name);
            match found.unwrap_or_else(|| panic!("{file} has no column {name}")).1 {
                Field::Null => Value::Null,
                Field::Bool(value) => value.into(),
                Field::Int(value) => value.into(),
                Field::Long(value) => value.into(),
                Field::Double(value) => value.into(),
                Field::Str(value) => value.into(),
                other => panic!("{file} holds {other:?} in {name}"),
            }
        };
        self.parquet(file).into_iter().map(|row| cell(row.unwrap())).collect()
    }

    pub(crate) fn column_names(&self, file: &str) -> Vec<String> {
        let schema = self.parquet(file).metadata().file_metadata().schema_descr_ptr();
        schema.columns().iter().map(|column| column.name().to_owned()).collect()
    }

    /// A column of numbers with no nulls.
    pub(crate) fn numbers(&self, file: &str, name: &str) -> Vec<f64> {
        self.column(file, name).iter().map(|value| value.as_f64().unwrap()).collect()
    }

    /// What a Parquet file says of how it was made.
    pub(crate) fn metadata(&self, file: &str) -> Value {
        let reader = self.parquet(file);
        let pairs = reader.metadata().file_metadata().key_value_metadata().unwrap();
        let pair = pairs.iter().find(|pair| pair.key == "odtsim").unwrap();
        serde_json::from_str(pair.value.as_ref().unwrap()).unwrap()
    }

    fn parquet(&self, file: &str) -> SerializedFileReader<File> {
        let opened = File::open(self.path(file)).unwrap_or_else(|e| panic!("{file}: {e}"));
        SerializedFileReader::new(opened).unwrap()
    }
}

pub(crate) fn set_options<'a>(sets: &[&'a str]) -> Vec<&'a str> {
    sets.iter().flat_map(|&set| ["--set", set]).collect()
}

/// How a command ended.
#[must_use]
pub(crate) struct Outcome {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Outcome {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Asserts success, and gives the standard output.
    #[track_caller]
    pub(crate) fn succeeds(self) -> String {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Asserts success, with all of `words` in the standard output.
    #[track_caller]
    pub(crate) fn says(self, words: &[&str]) -> String {
        let said = self.succeeds();
        words.iter().for_each(|word| assert!(said.contains(word), "no {word:?} in: {said}"));
        said
    }

    /// Asserts an orderly failure whose message has all of `words`, and gives the message.
    #[track_caller]
    pub(crate) fn fails_with(self, words: &[&str]) -> String {
        assert!(
            matches!(self.code, Some(1 | 2)),
            "{:?}: {}{}",
            self.code,
            self.stdout,
            self.stderr
        );
        for word in words {
            assert!(self.stderr.contains(word), "no {word:?} in: {}", self.stderr);
        }
        self.stderr
    }
}

/// The full path of a file of this project, such as `tests/fixtures/maps/village.osm`.
pub(crate) fn project_file(name: &str) -> String {
    format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The full path of a file in the `ODTSIM_DATA` folder, such as `osm/nantes.osm.pbf`.
pub(crate) fn real_data(name: &str) -> String {
    let folder = std::env::var("ODTSIM_DATA").expect("ODTSIM_DATA names the folder of real data");
    Path::new(&folder).join(name).canonicalize().unwrap().display().to_string()
}
