//! The commands and their options. The comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};

use crate::osm::Download;
use crate::pipeline::{BuiltIn, Shard, Target};
use crate::replay::{ExplainArgs, ReplayArgs};

const EXAMPLES: &str = "\
Examples:
  odtsim run paper                       reproduce the paper, into notebooks-out/paper
  odtsim check notebooks-out/paper       verify those results
  odtsim replay notebooks-out/paper      watch a run
  odtsim run city --set map.osm=city.osm.pbf --set demand.file=trips.csv
  odtsim init mine.toml                  start a pipeline of your own

Map data © OpenStreetMap contributors, under the ODbL.";

const PIPELINE_EXAMPLES: &str = "\
Examples:
  odtsim run paper --set radio.range_m=500 --out wide-radio
  odtsim run paper --set sweep.seeds=1..30 --set 'sweep.axes.radio.loss=[0,0.2,0.5]'
  odtsim run mine.toml --shard 0/2; odtsim run mine.toml --shard 1/2; odtsim run mine.toml
  odtsim network city --set map.osm=city.osm.pbf";

/// Simulates on-demand transport fleets that coordinate over short-range radio
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, max_term_width = 100)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run a pipeline from map to report, computing only the runs that its folder lacks
    Run(PipelineOptions),
    /// Run a pipeline as far as its road network
    Network(PipelineOptions),
    /// Run a pipeline as far as its requests
    Demand(PipelineOptions),
    /// Run a pipeline as far as its result tables
    Simulate(PipelineOptions),
    /// Draw a pipeline's figures and report, bringing its tables up to date first
    Plot(PipelineOptions),
    /// Search for the smallest fleet that reaches a QoS and a mean wait
    #[command(after_help = "Example:\n  odtsim size paper --qos 0.7 --wait 30")]
    Size {
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        options: PipelineOptions,
    },
    /// Replay the stored events independently, and verify the tables against them
    Check {
        /// A pipeline's output folder
        #[arg(value_hint = ValueHint::DirPath)]
        dir: PathBuf,
    },
    /// Write a web page that plays runs on the map
    Replay(ReplayArgs),
    /// Tell the story of one request: who heard it, who bid, and how it ended
    Explain(ExplainArgs),
    /// Write a commented pipeline to start from
    Init {
        /// The file to write, which must not exist
        #[arg(default_value = "pipeline.toml")]
        file: PathBuf,
        /// The built-in pipeline to copy
        #[arg(long, value_name = "PIPELINE", default_value = "city")]
        from: BuiltIn,
    },
    /// Download a map from OpenStreetMap: by default, the paper's district and its surroundings
    Map(MapOptions),
    /// Print a script that completes these commands in a shell
    #[command(after_help = "Example:\n  source <(odtsim completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
#[command(after_help = PIPELINE_EXAMPLES)]
pub(super) struct PipelineOptions {
    /// A TOML file, or the built-in `paper` or `city`
    #[arg(value_hint = ValueHint::FilePath)]
    pub pipeline: PathBuf,
    /// The output folder [default: notebooks-out/<the pipeline's name>]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// Change a setting: a dotted key, and a TOML value or a bare string. No value restores the
    /// default
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// As --set, but only where the pipeline says nothing
    #[arg(long, value_name = "KEY=VALUE")]
    pub default: Vec<String>,
    /// Threads to use, which never changes a result [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Compute only share I (from 0) of N into the cache. A run without --shard gathers them
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Write the seconds that each stage took, as JSON
    #[arg(long, value_name = "FILE")]
    pub timings: Option<PathBuf>,
    /// Only check the settings, find the input files and count the runs
    #[arg(long, conflicts_with = "timings")]
    pub dry_run: bool,
    /// If a file of the pipeline's [needs] is lacking, say so and succeed
    #[arg(long)]
    pub skip_if_lacking: bool,
}

#[derive(Args)]
pub(super) struct MapOptions {
    /// The file to write
    #[arg(long, value_name = "FILE", default_value_os_t = Download::default().out)]
    pub out: PathBuf,
    /// The area, in degrees
    #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", allow_hyphen_values = true, value_parser = bbox)]
    pub bbox: Option<[f64; 4]>,
    /// The map as it was on this date, or `latest`, which also works on servers without history
    #[arg(long, default_value_t = Download::default().date)]
    pub date: String,
    /// The Overpass server
    #[arg(long, default_value_t = Download::default().url)]
    pub url: String,
    /// How long the server may work on the query. The download waits longer, for its queue
    #[arg(long, value_name = "SECONDS", default_value_t = Download::default().timeout_s)]
    pub timeout: u64,
}

fn bbox(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or("give four numbers, as in 4.37,45.43,4.39,45.44")
}
