//! Finds a pipeline, in a file or built in, and reads its TOML and that of those it extends.

use std::path::{Path, PathBuf};

use toml::{Table, Value};

use crate::error::{Error, Result};
use crate::input::read_text;
use crate::settings::{WINDOWS_PATHS, ensure_no_control};

const MOST_BYTES: u64 = 16 << 20;

/// The pipelines that the program carries.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum BuiltIn {
    /// Any map, on all its streets, with generated or recorded trips
    City,
    /// The reproduction of the paper
    Paper,
}

impl BuiltIn {
    pub(crate) fn text(self) -> &'static str {
        match self {
            Self::City => include_str!("../../pipelines/city.toml"),
            Self::Paper => include_str!("../../pipelines/paper.toml"),
        }
    }
}

/// A pipeline, with those that it extends.
pub(crate) struct Source {
    /// As the user gave it.
    pub(crate) path: PathBuf,
    /// Each extends the one before. The pipeline's own file is the last.
    pub(crate) layers: Vec<Layer>,
}

/// One file's settings, without its `extends`.
pub(crate) struct Layer {
    pub(crate) path: PathBuf,
    pub(crate) table: Table,
}

impl Source {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let (mut layer, mut above) = (Layer::read(path, "".as_ref())?, Vec::<Layer>::new());
        while let Some(base) = layer.take_base().map_err(|e| e.within(layer.path.display()))? {
            above.push(std::mem::replace(&mut layer, base));
            if above.iter().any(|other| other.is_same_file_as(&layer)) {
                let (extender, base) =
                    (above[above.len() - 1].path.display(), layer.path.display());
                return Err(Error::new(
                    format!("{extender} extends {base}, which closes a circle"),
                    "remove `extends` from one of the pipelines in it",
                ));
            }
        }
        let layers = [layer].into_iter().chain(above.into_iter().rev()).collect();
        Ok(Self { path: path.to_owned(), layers })
    }

    /// For a network that a program made. Its vehicles park, and a run lasts until its passengers can have
    /// arrived, and at least ten minutes.
    pub(crate) fn blank() -> Self {
        let text = "network.kind = 'streets'\nfleet.idle = 'park'\ntime.ticks = 120\nmeasures.served = 'finished'";
        let layer = Layer { path: PathBuf::new(), table: parse(text).expect("it is TOML") };
        Self { path: PathBuf::new(), layers: vec![layer] }
    }

    pub(crate) fn default_output(&self) -> PathBuf {
        Path::new("notebooks-out").join(self.path.file_stem().unwrap_or_default())
    }
}

impl Layer {
    /// A file in `folder` wins over a built-in pipeline of the same name.
    fn read(name: &Path, folder: &Path) -> Result<Self> {
        let path = &folder.join(name);
        let built_in = <BuiltIn as clap::ValueEnum>::from_str(&name.to_string_lossy(), false);
        let text = match (built_in, path.metadata()) {
            (Ok(pipeline), _) if !path.is_file() => pipeline.text().to_owned(),
            (_, Err(error)) if error.kind() == std::io::ErrorKind::NotFound => {
                return Err(Error::new(
                    format!("there is no pipeline {}", path.display()),
                    "name a TOML file, or the built-in `paper` or `city`; `odtsim init` writes one",
                ));
            }
            (_, Ok(file)) if file.len() > MOST_BYTES => {
                return Err(Error::new(
                    format!("{} is over {} MiB: no pipeline is", path.display(), MOST_BYTES >> 20),
                    "name a TOML file, and give maps and trips as `map.osm` and `demand.file`",
                ));
            }
            _ => read_text(path)?,
        };
        let table = parse(&text).map_err(|e| e.within(path.display()))?;
        Ok(Self { path: path.to_owned(), table })
    }

    /// Removes `extends`, and reads the pipeline that it names.
    fn take_base(&mut self) -> Result<Option<Self>> {
        match self.table.remove("extends") {
            None => Ok(None),
            Some(Value::String(name)) if name.is_empty() => Ok(None),
            Some(Value::String(name)) => {
                ensure_no_control("extends", &name)?;
                Self::read(name.as_ref(), self.folder()).map(Some)
            }
            Some(other) => Err(Error::setting(
                "extends",
                other,
                "the path of one pipeline, \"paper\" or \"city\"",
            )),
        }
    }

    fn is_same_file_as(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|layer| layer.path.canonicalize().ok());
        own.is_some() && own == other
    }

    /// What the paths in it are relative to.
    pub(crate) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

fn parse(text: &str) -> Result<Table> {
    let table = text.parse::<Table>().map_err(|error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let index = before.matches('\n').count();
        let line = text.lines().nth(index).unwrap_or_default().trim();
        let shown: String = line.chars().take(100).filter(|c| !c.is_control()).collect();
        Error::new(format!("line {}, `{shown}`: {}", index + 1, error.message()), remedy(line))
    })?;
    if table.is_empty() {
        return Err(Error::new("it holds no settings", "start from `odtsim init`"));
    }
    Ok(table)
}

fn remedy(line: &str) -> &'static str {
    let line = line.split('#').next().unwrap_or(line);
    let decimal_comma = line.as_bytes().windows(2).any(|w| w[0] == b',' && w[1].is_ascii_digit());
    if line.contains(['“', '”', '„', '‘', '’', '«', '»']) {
        "use straight quotes, \"like these\""
    } else if line.chars().any(|c| c.is_whitespace() && !c.is_ascii() || c == '\u{200b}') {
        "the line has a no-break or invisible space: type it again"
    } else if line.contains('\\') {
        WINDOWS_PATHS
    } else if decimal_comma && !line.contains('[') {
        "write decimals with a point, and a list between [ and ]"
    } else {
        "write TOML: `key = value`, with text in quotes, and true and false in lower case"
    }
}
