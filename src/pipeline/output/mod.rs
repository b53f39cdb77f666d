//! The output folder. All that odtsim keeps in it is of one sweep, and it touches nothing else.
//!
//! A command replaces some *parts* of the folder. The parts of another sweep that it leaves over go
//! to `stale/`, and stay there until a command writes those parts anew. A search for the smallest
//! fleet has runs of its own: it makes nothing stale, and stays while the model does.

mod contents;
mod lock;

use std::fs;
use std::path::{Path, PathBuf};

use super::console;
use crate::error::{Error, Result};
use crate::report::figure_names;
use crate::store::parquet::{read_metadata, rows_differ};
use crate::store::{Metadata, Staging, move_file, remove_file};
pub(crate) use contents::{CACHE, DEMAND, DEMAND_FILE, NETWORK, Part, REPORT_FILE, numbered};
use contents::{FIGURES, is_ours};
use lock::Lock;

const STALE: &str = "stale";
const MOST_NAMED: usize = 8;

pub(crate) struct Output<'a> {
    pub path: &'a Path,
    pub metadata: Metadata,
    _lock: Lock,
}

/// What brings the folder up to date.
struct Changes {
    moves: Vec<(PathBuf, PathBuf)>,
    removals: Vec<PathBuf>,
}

impl<'a> Output<'a> {
    /// Waits for its turn. Fails if a user's file stands where one of the `planned` parts goes.
    pub(crate) fn open(
        path: &'a Path,
        metadata: Metadata,
        planned: &[Part],
        is_shard: bool,
    ) -> Result<Self> {
        let lock = if is_shard { Lock::shared(path) } else { Lock::exclusive(path) }?;
        let figures =
            figure_names(&metadata).into_iter().filter(|_| planned.contains(&Part::Findings));
        let figures =
            figures.flat_map(|name| ["png", "svg"].map(|end| format!("{FIGURES}/{name}.{end}")));
        let others = contents::names(path).into_iter();
        let others = others.filter(|name| {
            contents::reserved_for(name).is_some_and(|part| planned.contains(&part))
        });
        ensure_free(others.chain(figures.map(PathBuf::from)).map(|name| path.join(name)))?;
        Ok(Self { path, metadata, _lock: lock })
    }

    /// `write` gets an empty folder to write `parts` to. If it fails, nothing changes.
    pub(crate) fn replace<T>(
        &self,
        parts: &[Part],
        write: impl FnOnce(&Path) -> Result<T>,
    ) -> Result<T> {
        let staging = Staging::new(self.path)?;
        let result = write(staging.path())?;
        let Changes { moves, removals } = self.changes(parts, &staging)?;
        ensure_free(moves.iter().map(|(_, to)| to.clone()))?;
        for folder in moves.iter().filter_map(|(_, to)| to.parent()) {
            fs::create_dir_all(folder).map_err(|e| Error::io("create", folder, &e))?;
        }
        moves.iter().try_for_each(|(from, to)| move_file(from, to))?;
        removals.iter().try_for_each(|path| remove_file(path))?;
        for path in moves.iter().map(|(from, _)| from).chain(&removals) {
            // This fails, as it should, at the first folder that holds anything.
            let mut folders = path.ancestors().skip(1).take_while(|&folder| folder != self.path);
            let _ = folders.try_for_each(fs::remove_dir);
        }
        Ok(result)
    }

    fn changes(&self, parts: &[Part], staging: &Staging) -> Result<Changes> {
        let (new, stale) = (staging.names()?, self.path.join(STALE));
        let is_replaced =
            |(name, part): &(PathBuf, Part)| parts.contains(part) || new.contains(name);
        let (replaced, mut outdated): (Vec<_>, Vec<_>) =
            contents::ours(self.path).into_iter().partition(is_replaced);
        // An edit to odtsim's own source shows only in what it computes.
        let changed = parts.iter().find(|part| {
            rows_differ(&self.path.join(part.witness()), &staging.path().join(part.witness()))
        });
        let rests_on_change = |part| changed.is_some_and(|&at| at < part && part != Part::Search);
        outdated.retain(|&(_, part)| {
            parts != [Part::Search] && (rests_on_change(part) || !self.is_current(part))
        });
        let retired = outdated.iter().map(|(name, _)| (self.path.join(name), stale.join(name)));
        let written = new.iter().map(|name| (staging.path().join(name), self.path.join(name)));
        let moves: Vec<_> = retired.chain(written).collect();

        // A stale part gives way to a new one, and to a more recent stale one.
        let gives_way = |file: &(PathBuf, Part)| {
            is_replaced(file)
                || file.1 != Part::Replays && outdated.iter().any(|other| other.1 == file.1)
        };
        let older =
            contents::ours(&stale).into_iter().filter(gives_way).map(|(name, _)| stale.join(name));
        let removals = older.chain(replaced.into_iter().map(|(name, _)| self.path.join(name)));
        let removals = removals.filter(|path| moves.iter().all(|(_, to)| to != path)).collect();
        Ok(Changes { moves, removals })
    }

    fn is_current(&self, part: Part) -> bool {
        read_metadata(&self.path.join(part.witness())).is_ok_and(|its| {
            its.agrees_with(&self.metadata)
                || part == Part::Search && model(&its) == model(&self.metadata)
        })
    }

    pub(crate) fn say_what_is_stale(&self) {
        let stale = self.path.join(STALE);
        if !contents::ours(&stale).is_empty() {
            console::say(format!(
                "Stale    {} has what is left of an earlier sweep",
                stale.display()
            ));
        }
    }
}

/// All that a sweep rests on, but for which runs it has and what is made of them.
fn model(metadata: &Metadata) -> impl PartialEq {
    let sections =
        metadata.scenarios.iter().filter_map(|scenario| scenario.settings.as_object()).flatten();
    let sections = sections
        .filter(|(name, _)| !["sweep", "bound", "output", "report"].contains(&name.as_str()));
    (metadata.model_version, &metadata.inputs, sections.collect::<Vec<_>>())
}

/// Fails if any of them exists, and is not ours.
pub(crate) fn ensure_free(paths: impl IntoIterator<Item = PathBuf>) -> Result<()> {
    let taken = paths.into_iter().filter(|path| path.symlink_metadata().is_ok() && !is_ours(path));
    let taken: Vec<_> = taken.take(MOST_NAMED).map(|path| path.display().to_string()).collect();
    if taken.is_empty() {
        return Ok(());
    }
    Err(Error::new(
        format!("the results would overwrite what odtsim did not write: {}", taken.join(", ")),
        "move or rename that, or choose another folder with `--out`",
    ))
}
