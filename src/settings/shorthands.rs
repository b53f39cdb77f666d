//! The keys directly under `[strategy]`. Each is another spelling of a key in the sections of one or
//! more built-in strategies.

pub(crate) struct Shorthand {
    /// Without `strategy.`
    pub name: &'static str,
    /// The key that it stands for in the section of each of `strategies`.
    pub field: &'static str,
    pub strategies: &'static [&'static str],
}

const fn alike(name: &'static str, strategies: &'static [&'static str]) -> Shorthand {
    Shorthand { name, field: name, strategies }
}

pub(crate) const SHORTHANDS: [Shorthand; 13] = [
    alike("priority", &["selfish", "greedy", "auction", "pull-demand"]),
    alike("expire_ticks", &["greedy", "auction", "pull-demand"]),
    alike("bundle_size", &["pull-demand", "pull-plus", "pull-local"]),
    alike("swaps", &["pull-demand", "pull-plus", "pull-local"]),
    alike("time_weight_m_per_s", &["pull-plus", "pull-local", "central-batch"]),
    alike("offers", &["pull-plus", "pull-local"]),
    alike("make_room", &["pull-plus", "pull-local"]),
    alike("trade_up", &["pull-plus", "pull-local"]),
    alike("pull_every_tick", &["pull-plus", "pull-local"]),
    alike("intercept_below", &["pull-plus", "pull-local"]),
    Shorthand { name: "dsa_probability", field: "probability", strategies: &["dsa"] },
    Shorthand { name: "batch_effort", field: "effort", strategies: &["central-batch"] },
    Shorthand { name: "batch_hearing_m", field: "hearing_m", strategies: &["central-batch"] },
];

impl Shorthand {
    pub(crate) fn key(&self) -> String {
        format!("strategy.{}", self.name)
    }

    pub(crate) fn full_keys(&self) -> impl Iterator<Item = String> {
        self.strategies.iter().map(|strategy| format!("strategy.{strategy}.{}", self.field))
    }
}

/// The keys that `key` stands for, if it is a shorthand.
pub fn spelt_out(key: &str) -> impl Iterator<Item = String> {
    let name = key.strip_prefix("strategy.");
    SHORTHANDS.iter().filter(move |short| Some(short.name) == name).flat_map(Shorthand::full_keys)
}
