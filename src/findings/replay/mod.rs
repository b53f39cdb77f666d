//! `odtsim replay` and `odtsim explain`: a stored run as a page that plays it, and as the story of
//! one request.

mod approach;
mod choice;
mod gauge;
mod page;
mod payload;
mod read;
mod recording;
mod span;
mod story;
#[cfg(test)]
mod tests;
mod tracks;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use rayon::iter::{IntoParallelRefIterator, ParallelIterator};

use crate::check::{Roads, ensure_events};
use crate::error::{Error, Result};
use crate::results::{Folder, RequestRow, RunRow};
use crate::store::write_atomic;
use choice::Choice;
use payload::Payload;
use recording::{Excerpt, Recording};
use span::{SpanArgs, Ticks};
use story::{Detail, Story};

const REPORT_PAGE: &str = "replay.html";
const MOST_REQUESTS_AN_HOUR: f64 = 500_000.0;

#[derive(Args, Debug)]
#[command(after_help = "Examples:
  odtsim replay notebooks-out/paper
  odtsim replay notebooks-out/paper --strategy selfish --strategy auction --fleet-size 8 --seed 3
  odtsim replay notebooks-out/city --from 20m --to 30m")]
pub struct ReplayArgs {
    #[command(flatten)]
    runs: Runs,
    #[command(flatten)]
    span: SpanArgs,
    /// The page to write [default: DIR/replay.html, or a name after the runs if you choose any]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: Option<PathBuf>,
}

#[derive(Args, Debug)]
#[command(after_help = "Examples:
  odtsim explain notebooks-out/paper 12
  odtsim explain notebooks-out/paper 12 --strategy auction --fleet-size 8 --seed 3")]
pub struct ExplainArgs {
    #[command(flatten)]
    runs: Runs,
    /// Its `request_id` in requests.parquet
    request: u32,
    /// Name every vehicle that heard or bid, however many there are
    #[arg(long)]
    full: bool,
}

#[derive(Args, Debug)]
struct Runs {
    /// A pipeline's output folder
    #[arg(value_hint = ValueHint::DirPath)]
    dir: PathBuf,
    #[command(flatten)]
    choice: Choice,
}

/// Writes the page, and returns its path. `ensure_free` is asked about one that the user did not name.
pub fn replay(args: &ReplayArgs, ensure_free: impl Fn(&Path) -> Result<()>) -> Result<PathBuf> {
    let (folder, choice) = (Folder::open(&args.runs.dir)?, &args.runs.choice);
    let runs = choice.find(&folder)?;
    let ticks = args.span.ticks_of(runs[0])?;
    let is_usual = *choice == Choice::default() && args.span == SpanArgs::default();
    let name = if is_usual { REPORT_PAGE.into() } else { file_name(&runs, &ticks) };
    let path = args.out.clone().unwrap_or_else(|| folder.path.join(name));
    if !path
        .extension()
        .is_some_and(|end| ["html", "htm"].iter().any(|e| end.eq_ignore_ascii_case(e)))
    {
        let cause = format!("{} is no name for a web page", path.display());
        return Err(Error::new(cause, "give `--out` a file name that ends in .html"));
    }
    if args.out.is_none() {
        ensure_free(&path)?;
    }
    write_page(&folder, &runs, ticks, &path).map(|()| path)
}

/// Writes the page that the report links to, for the first scenario and seed that have the runs.
/// Returns its name in the folder, or `None` if the runs are too busy for a page.
pub fn write_for_report(
    folder: &Folder,
    strategies: &[String],
    fleet_size: u32,
    into: &Path,
) -> Result<Option<&'static str>> {
    let runs = Choice::of(strategies, fleet_size).find(folder)?;
    let hours = (f64::from(runs[0].ticks) * runs[0].tick_s / 3600.0).max(1.0);
    if f64::from(runs[0].requests) / hours > MOST_REQUESTS_AN_HOUR {
        return Ok(None);
    }
    let warm_up = folder.settings(runs[0].scenario_id)?.measures.warm_up();
    write_page(folder, &runs, span::for_report(runs[0], warm_up)?, &into.join(REPORT_PAGE))
        .map(|()| Some(REPORT_PAGE))
}

/// The story of a request in each chosen run.
pub fn explain(args: &ExplainArgs) -> Result<String> {
    let folder = Folder::open(&args.runs.dir)?;
    let runs = args.runs.choice.find(&folder)?;
    let (id, mut count, mut released) = (args.request, 0, None);
    read::for_each(&folder, runs[0].run_id, |row: RequestRow| {
        count += 1;
        released = released.or((row.request_id == id).then_some(row.released_tick));
        Ok(())
    })?;
    let Some(released) = released.map(|tick| tick.min(runs[0].ticks)) else {
        let remedy = match count {
            0 => "choose another run: this one has no requests".to_owned(),
            count => format!("name a request from 0 to {}", count - 1),
        };
        return Err(Error::new(format!("there is no request {id}"), remedy));
    };
    let network = folder.network(runs[0].scenario_id)?;
    let roads = Roads::new(network.layout());
    let excerpt = Excerpt { ticks: released..=released, requests: [id].into() };
    let recordings = load(&folder, &roads, &runs, &excerpt)?;
    let detail = if args.full { Detail::Full } else { Detail::Brief };
    let (trip, tick_s) = (story::trip(&roads, &recordings[0].requests[0]), runs[0].tick_s);
    let mut text = format!("Request {id}: {trip} A tick is {tick_s} s.");
    for recording in &recordings {
        let RunRow { run_id, strategy, fleet_size, seed, .. } = recording.run;
        let story = Story::tell(&roads, recording, 0, detail);
        text +=
            &format!("\n\n{strategy}, {fleet_size} vehicles, seed {seed} (run {run_id})\n{story}");
    }
    Ok(text)
}

/// The runs are of one scenario and seed.
fn load<'a>(
    folder: &Folder,
    roads: &Roads,
    runs: &[&'a RunRow],
    excerpt: &Excerpt,
) -> Result<Vec<Recording<'a>>> {
    ensure_events(folder)?;
    if runs.iter().any(|run| (run.requests, run.ticks) != (runs[0].requests, runs[0].ticks)) {
        return Err(read::damaged(&folder.path, "runs of one seed have different requests"));
    }
    let recordings = runs.par_iter().map(|run| Recording::load(folder, roads, run, excerpt));
    recordings.collect::<Vec<_>>().into_iter().collect()
}

fn write_page(folder: &Folder, runs: &[&RunRow], ticks: Ticks, path: &Path) -> Result<()> {
    let mut requests = BTreeSet::new();
    for run in runs {
        read::for_each(folder, run.run_id, |row: RequestRow| {
            requests.extend(span::is_live_in(&row, &ticks).then_some(row.request_id));
            Ok(())
        })?;
    }
    let (network, excerpt) = (folder.network(runs[0].scenario_id)?, Excerpt { ticks, requests });
    let roads = Roads::new(network.layout());
    let recordings = load(folder, &roads, runs, &excerpt)?;
    let payload = Payload::new(folder, &network, &roads, &recordings, &excerpt.ticks)?;
    write_atomic(path, page::assemble(&payload).as_bytes())
}

fn file_name(runs: &[&RunRow], ticks: &Ticks) -> String {
    let names = runs.iter().map(|run| format!("{}-{}", run.strategy, run.fleet_size));
    let names = names.collect::<Vec<_>>().join("-vs-").replace(|c: char| !c.is_alphanumeric(), "-");
    let scenario = match runs[0].scenario_id {
        0 => String::new(),
        id => format!("-scenario-{id}"),
    };
    let span = match *ticks == (0..=runs[0].ticks) {
        true => String::new(),
        false => format!("-ticks-{}-{}", ticks.start(), ticks.end()),
    };
    format!("replay-{names}-seed-{}{scenario}{span}.html", runs[0].seed)
}
