//! The command line.

mod arguments;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::check::check_folder;
use crate::error::{Error, Result};
use crate::pipeline::{
    BuiltIn, Cancel, Job, Recipe, Source, Stage, Target, console, ensure_free, on_threads,
    strategies_with,
};
use crate::results::Folder;
use crate::settings::Strategies;
use crate::sim::Strategy;
use crate::store::write_atomic;
use crate::{osm, replay};
use arguments::{Arguments, Command, MapOptions, PipelineOptions};

/// Runs the `odtsim` command line, with these strategies beside the built-in ones.
pub fn main_with(strategies: impl IntoIterator<Item = Strategy>) -> ExitCode {
    let (args, own): (Vec<_>, Vec<_>) =
        (std::env::args_os().collect(), strategies.into_iter().collect());
    // A program with strategies of its own is seldom on the path.
    let called = args.first().filter(|_| !own.is_empty()).map(|it| it.to_string_lossy().into());
    main(args, called.into_iter().collect(), own, &Cancel::default()).into()
}

/// The first of `args` is the program. `called` has the words that start it, if its name does not. Gives
/// the exit status.
pub(crate) fn main(
    args: Vec<OsString>,
    called: Vec<String>,
    strategies: Vec<Strategy>,
    cancel: &Cancel,
) -> u8 {
    let command = match Arguments::try_parse_from(&args) {
        Ok(arguments) => arguments.command,
        Err(message) => {
            match (console::is_captured(), message.use_stderr()) {
                (true, true) => console::note(&message),
                (true, false) => console::say(&message),
                (false, _) => drop(message.print()),
            }
            return message.exit_code() as u8;
        }
    };
    let name = args.first().and_then(|called| Path::new(called).file_stem());
    let name: String = name.map_or("odtsim".into(), |name| name.to_string_lossy().into());
    let called = if called.is_empty() { vec![name.clone()] } else { called };
    let program =
        strategies_with(strategies).map(|strategies| Program { name, called, strategies, cancel });
    let result = program.and_then(|program| program.execute(command));
    result.inspect_err(|error| console::note(format!("error: {error}"))).is_err().into()
}

struct Program<'a> {
    /// Not always `odtsim`: a program with strategies of its own has its own name.
    name: String,
    called: Vec<String>,
    strategies: Strategies,
    cancel: &'a Cancel,
}

impl Program<'_> {
    fn execute(&self, command: Command) -> Result<()> {
        match command {
            Command::Network(options) => self.run(options, Stage::Network, None),
            Command::Demand(options) => self.run(options, Stage::Demand, None),
            Command::Simulate(options) => self.run(options, Stage::Simulate, None),
            Command::Run(options) | Command::Plot(options) => self.run(options, Stage::Plot, None),
            Command::Size { target, options } => self.run(options, Stage::Simulate, Some(target)),
            Command::Check { dir } => {
                announce("Check", || on_threads(0, || check_folder(&Folder::open(&dir)?)))
            }
            Command::Replay(options) => announce("Replay", || {
                replay::replay(&options, |page| ensure_free([page.to_owned()]))
                    .map(|page| format!("Wrote {}", page.display()))
            }),
            Command::Explain(options) => announce("Explain", || replay::explain(&options)),
            Command::Init { file, from } => init(&self.name, &file, from),
            Command::Map(options) => download(options),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), &self.name, &mut script);
                let written = std::io::stdout().write_all(&script);
                written.map_err(|e| Error::io("write", Path::new("the completions"), &e))
            }
        }
    }

    fn run(
        &self,
        options: PipelineOptions,
        last_stage: Stage,
        target: Option<Target>,
    ) -> Result<()> {
        let source = Source::read(&options.pipeline)?;
        let job = Job {
            out: options.out.unwrap_or_else(|| source.default_output()),
            recipe: Recipe {
                program: self.called.clone(),
                source,
                defaults: options.default,
                assignments: options.set,
            },
            last_stage,
            shard: options.shard,
            timings: options.timings,
            dry_run: options.dry_run,
            skip_if_lacking: options.skip_if_lacking,
            target,
            cancel: self.cancel.clone(),
        };
        on_threads(options.jobs.unwrap_or_default().into(), || job.run(&self.strategies))
    }
}

/// Prints what `work` gives, and shows a spinner until then.
fn announce<T: Display>(stage: &'static str, work: impl FnOnce() -> Result<T>) -> Result<()> {
    let spinner = console::spinner(stage);
    let result = work();
    drop(spinner);
    result.map(console::say)
}

fn init(program: &str, file: &Path, from: BuiltIn) -> Result<()> {
    let name = file.display();
    if file.symlink_metadata().is_ok() {
        return Err(Error::new(
            format!("{name} exists already"),
            "name another file, or remove it",
        ));
    }
    write_atomic(file, from.text().as_bytes())?;
    let next = match from {
        BuiltIn::City => "Set `osm` in its [map] section",
        BuiltIn::Paper => "Change what you like",
    };
    console::say(format!("Wrote {name}. {next}, then: {program} run {name}"));
    Ok(())
}

fn download(options: MapOptions) -> Result<()> {
    let MapOptions { out, bbox, date, url, timeout: timeout_s } = options;
    let bbox = bbox.unwrap_or(osm::Download::default().bbox);
    let request = osm::Download { url, date, bbox, timeout_s, out };
    announce("Download", || {
        osm::download(&request)?;
        Ok(format!("Wrote {} ({}, ODbL)", request.out.display(), osm::CREDIT))
    })
}
