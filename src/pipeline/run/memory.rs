//! Keeps runs within the memory that the process may use, where the system would kill it.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::sim::{Footprint, Strategy, contain};

const OVERRIDE: &str = "ODTSIM_MEMORY_GB";
const GB: f64 = 1e9;
/// Taken where the system does not say, as on any but Linux.
const USUAL_GB: f64 = 64.0;
/// Of a limit on addresses, the rest goes to stacks and to room that is reserved and not used.
const USABLE_ADDRESSES: f64 = 0.75;
const BETWEEN_LOOKS: Duration = Duration::from_millis(10);

#[derive(Clone, Copy)]
pub(crate) struct Memory {
    limit: f64,
}

impl Memory {
    pub(crate) fn find() -> Result<Self> {
        if let Some(text) = std::env::var_os(OVERRIDE).filter(|text| !text.is_empty()) {
            let gb = text.to_str().and_then(|text| text.parse::<f64>().ok()).filter(|&gb| gb > 0.0);
            let wrong =
                || Error::setting(OVERRIDE, text.display(), "a number of gigabytes above 0");
            return gb.map(|gb| Self { limit: gb * GB }).ok_or_else(wrong);
        }
        let machine =
            ["MemTotal:", "SwapTotal:"].into_iter().map(|name| number_after("/proc/meminfo", name));
        let machine =
            machine.sum::<Option<f64>>().map_or(USUAL_GB * GB, |kilobytes| kilobytes * 1024.0);
        let addresses = ["Max address space", "Max data size"].into_iter();
        let addresses = addresses
            .filter_map(|name| Some(number_after("/proc/self/limits", name)? * USABLE_ADDRESSES));
        Ok(Self { limit: addresses.chain(group_limits()).fold(machine, f64::min) })
    }

    /// Fails unless so many runs of this size fit `at_once`.
    pub(crate) fn ensure_room(
        self,
        footprint: &Footprint,
        strategy: &Strategy,
        fleet_size: u32,
        at_once: usize,
    ) -> Result<()> {
        let parts = contain(|| Ok(footprint.bytes(strategy, fleet_size)))?;
        let each: f64 = parts.iter().map(|part| part.0).sum();
        if each * at_once as f64 <= self.limit {
            return Ok(());
        }
        let (_, cause) = parts.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let (runs, jobs) = match (self.limit / each) as usize {
            0 => (String::new(), String::new()),
            fitting => {
                (format!(", and {at_once} run at once"), format!("add `--jobs {fitting}`, or "))
            }
        };
        Err(self.error(
            format!(
                "a run of {} with {fleet_size} vehicles and {:.0} requests needs at least {}, mostly for {cause}{runs}",
                strategy.name(), footprint.requests, size(each)
            ),
            &jobs,
        ))
    }

    /// For a run to call in each tick. It fails if the process is about to outgrow the limit, since
    /// what the estimate leaves out, such as messages, depends on how the run goes.
    pub(super) fn watch(self) -> impl FnMut() -> Result<()> {
        let (mut looked, mut before) = (Instant::now(), None);
        move || {
            if looked.elapsed() < BETWEEN_LOOKS {
                return Ok(());
            }
            looked = Instant::now();
            let Some(used) =
                number_after("/proc/self/status", "RssAnon:").map(|kilobytes| kilobytes * 1024.0)
            else {
                return Ok(());
            };
            let growth = (used - before.replace(used).unwrap_or(used)).max(0.0);
            match used + growth < 0.9 * self.limit {
                true => Ok(()),
                false => Err(self.error(
                    format!("the runs have grown to {}", size(used)),
                    "lower `--jobs`, or ",
                )),
            }
        }
    }

    fn error(self, cause: String, first_remedy: &str) -> Error {
        Error::new(
            format!("{cause}; this process may use {}", size(self.limit)),
            format!(
                "{first_remedy}lower `sweep.fleet_sizes`, `demand.rate_per_hour`, `demand.share` or `radio.range_m`. \
                 If there is more memory than that, set the variable {OVERRIDE}"
            ),
        )
    }
}

fn size(bytes: f64) -> String {
    if bytes < GB { format!("{:.0} MB", bytes / 1e6) } else { format!("{:.1} GB", bytes / GB) }
}

/// The first word after `name` in one of the system's files. `None` for "unlimited".
fn number_after(file: impl AsRef<Path>, name: &str) -> Option<f64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// Those of the control groups that the process is in, as in a container or under Slurm.
fn group_limits() -> Vec<f64> {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let groups =
        groups.lines().filter_map(|line| match line.split_once(':')?.1.split_once(":/")? {
            ("", group) => Some(("/sys/fs/cgroup", group, "memory.max")),
            ("memory", group) => Some(("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes")),
            _ => None,
        });
    let limits = groups.flat_map(|(root, group, file)| {
        Path::new(group)
            .ancestors()
            .filter_map(move |group| number_after(Path::new(root).join(group).join(file), ""))
    });
    limits.collect()
}
