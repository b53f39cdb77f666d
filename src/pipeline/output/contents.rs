//! The files of an output folder: which part of a sweep each is, and whether odtsim wrote it.
//!
//! A file is told by its content, since a folder may come from any release, or in part from git.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::store::parquet::read_metadata;

pub(crate) const CACHE: &str = "cache";
pub(crate) const NETWORK: &str = "network";
pub(crate) const DEMAND: &str = "demand";
pub(crate) const REPORT_FILE: &str = "report.json";
pub(crate) const DEMAND_FILE: &str = "requests.parquet";
pub(super) const FIGURES: &str = "figures";
/// Each kind of text shows within this many bytes that it is ours.
const HEAD_BYTES: u64 = 1 << 16;

/// Files that are written together. Each rests on those before it, but for a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    Network,
    Demand,
    Tables,
    VerdictRuns,
    Findings,
    /// They are added one at a time.
    Replays,
    Search,
}

impl Part {
    /// The table whose metadata says which sweep the part is of.
    pub(super) fn witness(self) -> &'static str {
        match self {
            Self::Network => "network/links.parquet",
            Self::Demand => "demand/requests.parquet",
            Self::Tables | Self::Replays => "runs.parquet",
            Self::VerdictRuns => "verdict_runs.parquet",
            Self::Findings => "summary.parquet",
            Self::Search => "smallest_fleet.parquet",
        }
    }
}

/// The folder, the names in it and their part. A name with no ending is Parquet.
const NAMES: [(&str, &str, Part); 7] = [
    (
        NETWORK,
        "sources links points forbidden_turns turn_delays no_through periods link_times held_back \
         network.geojson report.json",
        Part::Network,
    ),
    (DEMAND, "requests unusable_rows report.json", Part::Demand),
    (
        "",
        "runs requests ticks hours vehicles shifts stations charges messages measures events bounds \
         roadside_units stops",
        Part::Tables,
    ),
    ("", "verdict_runs", Part::VerdictRuns),
    (
        "",
        "summary summary.csv summary.tex findings.md verdict verdict.md report.html areas.geojson",
        Part::Findings,
    ),
    ("", "replay.html", Part::Replays),
    ("", "smallest_fleet smallest_fleet_runs", Part::Search),
];

/// Of several networks or demands, the first is in `name`, and the others in `name/1` and so on.
pub(crate) fn numbered(name: &str, place: usize) -> String {
    if place == 0 { name.to_owned() } else { format!("{name}/{place}") }
}

/// Those of `out` that can hold our files, by their paths from it.
pub(super) fn folders(out: &Path) -> Vec<PathBuf> {
    let series = |name| {
        let all = (0..).map(move |place| PathBuf::from(numbered(name, place)));
        all.take_while(|folder| out.join(folder).is_dir())
    };
    ["".into(), FIGURES.into()].into_iter().chain(series(NETWORK)).chain(series(DEMAND)).collect()
}

/// All that those folders hold, by its path from `out`, in order.
pub(super) fn names(out: &Path) -> Vec<PathBuf> {
    let inside = |folder: PathBuf| {
        let entries = fs::read_dir(out.join(&folder)).into_iter().flatten().flatten();
        entries.map(move |entry| folder.join(entry.file_name()))
    };
    let mut names: Vec<_> = folders(out).into_iter().flat_map(inside).collect();
    names.sort();
    names
}

/// The part that has a file of this very name. Figures have names of their own.
pub(super) fn reserved_for(name: &Path) -> Option<Part> {
    let folder = name.parent()?.iter().next().unwrap_or_default();
    let file = name.file_name()?.to_str()?;
    let is_it = |known: &str| match known.contains('.') {
        true => known == file,
        false => file.strip_suffix(".parquet") == Some(known),
    };
    let has_it = |names: &str| names.split(' ').any(is_it);
    NAMES.iter().find(|&&(of, names, _)| folder == of && has_it(names)).map(|entry| entry.2)
}

/// Each file in `out` that odtsim wrote under that name, with its part.
pub(super) fn ours(out: &Path) -> Vec<(PathBuf, Part)> {
    let part = |name: &Path| match name.to_str()? {
        _ if name.starts_with(FIGURES) => Some(Part::Findings),
        page if page.starts_with("replay-") => Some(Part::Replays),
        _ => reserved_for(name),
    };
    let named = names(out).into_iter().filter_map(|name| part(&name).map(|part| (name, part)));
    named.filter(|(name, _)| is_ours(&out.join(name))).collect()
}

pub(super) fn is_ours(path: &Path) -> bool {
    let mut head = Vec::new();
    if !path.is_file()
        || File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_err()
    {
        return false;
    }
    let text = String::from_utf8_lossy(&head);
    let has = |marks: &[&str]| marks.iter().all(|mark| text.contains(mark));
    let stem = path.file_stem().unwrap_or_default().display();
    match path.extension().and_then(|ending| ending.to_str()).unwrap_or_default() {
        "parquet" => read_metadata(path).is_ok(),
        "csv" => {
            text.starts_with("scenario_id,") && has(&[",fleet_size,seeds,", "qos_mean,qos_low"])
        }
        "tex" => {
            text.starts_with("% Means over ") || text.starts_with("% One seed, so no intervals")
        }
        "md" => has(&["\nQoS is the share of requests served, and QoB is the fleet's profit."]),
        "html" => has(&["<title>odtsim replay"]) || has(&["class=\"kicker\">odtsim report<"]),
        "json" => has(&["\"length_km\":", "\"caveat\":"]) || has(&["\"expected_requests\":"]),
        "geojson" => {
            text.replace(' ', "").starts_with(r#"{"type":"FeatureCollection","attribution":"#)
        }
        // It holds its name, so a renamed copy is the user's.
        "svg" => text.starts_with(&format!("<svg id=\"odtsim-{stem}\"")),
        "png" => head.get(12..20) == Some(PNG_WIDTH) && is_ours(&path.with_extension("svg")),
        _ => false,
    }
}

/// How the header of a PNG says that it is 1520 pixels wide, as all figures are.
const PNG_WIDTH: &[u8] = b"IHDR\0\0\x05\xf0";
