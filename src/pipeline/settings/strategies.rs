//! The strategies that a program offers, built in or its author's own, and their own settings.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::entries::{Entries, below};
use super::spelling;
use super::typed::{keys_of, mistyped};
use crate::error::{Error, Result};
use crate::sim::{self, Idle, Strategy};
use crate::store::sha256_file;

pub(crate) struct Strategies(Vec<Offered>);

pub(crate) struct Offered {
    pub strategy: Strategy,
    /// Its name, and the settings of its own and of its repositioner.
    pub identity: String,
    /// Changes with its code: the hash of the program. Empty for a built-in strategy.
    pub code: String,
}

impl Strategies {
    pub(crate) fn with(own: Vec<Strategy>) -> Result<Self> {
        let offer = |strategy: Strategy, program: &str| Offered {
            identity: strategy.name().to_owned(),
            code: [program, strategy.version()].concat(),
            strategy,
        };
        let mut offered: Vec<_> = Strategy::built_in().into_iter().map(|s| offer(s, "")).collect();
        let program = if own.is_empty() { String::new() } else { program_hash()? };
        let shared = json!(sim::ModelSettings::default().strategy);
        for strategy in own {
            let name = strategy.name();
            let is_taken = offered.iter().any(|other| other.strategy.name() == name)
                || strategy.is_repositioner() && Idle::BUILT_IN.contains(&name)
                || strategy.settings().is_some() && shared.get(name).is_some();
            if name.trim().is_empty() || is_taken {
                return Err(Error::new(
                    format!("the strategy name {name:?} is empty or already taken"),
                    "give each strategy of yours a name of its own",
                ));
            }
            offered.push(offer(strategy, &program));
        }
        Ok(Self(offered))
    }

    /// `key` is the setting that names it.
    pub(crate) fn find(&self, key: &str, name: &str) -> Result<&Offered> {
        self.named(name, false).map_err(|names| {
            let otherwise = format!("give a list from among {}", names.join(", "));
            Error::new(
                format!("`{key}` names {name:?}, which is not a strategy"),
                spelling::remedy(name, names, &otherwise),
            )
        })
    }

    /// The strategy as a scenario runs it. `own` is what [`take_settings`](Self::take_settings) gave.
    pub(crate) fn configure(
        &self,
        name: &str,
        idle: &Idle,
        own: &Map<String, Value>,
    ) -> Result<Offered> {
        let mut offered = self.find("sweep.strategies", name)?.configured(own)?;
        if let Some(name) = idle.repositioner() {
            let part = self.named(name, true).map_err(|names| {
                let names = [&Idle::BUILT_IN[..], &names].concat();
                let otherwise = format!("set `fleet.idle` to one of {}", names.join(", "));
                let cause = format!("`fleet.idle` cannot be {name:?}");
                Error::new(cause, spelling::remedy(name, names, &otherwise))
            });
            let part = part?.configured(own)?;
            offered.strategy = offered.strategy.with_repositioner(&part.strategy);
            offered.identity = format!("{} {}", offered.identity, part.identity);
            offered.code += &part.code;
        }
        Ok(offered)
    }

    /// The keys of every `[strategy.NAME]`. Below one that is unset or an empty table by default,
    /// any of `entries` may be a key, which its type then judges.
    pub(super) fn keys(&self, entries: &Entries) -> Vec<String> {
        fn is_open(defaults: &Value, key: &str) -> bool {
            let Some((first, rest)) = key.split_once('.') else { return false };
            defaults.get(first).is_some_and(|v| v.is_null() || *v == json!({}) || is_open(v, rest))
        }
        let keys = self.sections().flat_map(|(section, _, defaults)| {
            let open = |key: &&str| below(key, &section).is_some_and(|key| is_open(defaults, key));
            let given = entries.iter().map(|(key, _)| key).filter(open).map(str::to_owned);
            [given.collect(), keys_of(section.clone(), defaults)].concat()
        });
        keys.collect()
    }

    /// Removes every `[strategy.NAME]` from `entries`, and gives each by name, with its defaults.
    pub(super) fn take_settings(&self, entries: &mut Entries) -> Result<Map<String, Value>> {
        let all = entries.clone();
        let read = |(section, strategy, _): (String, &Strategy, _)| {
            let given = entries.take_below(&section).nested().into_iter();
            let strategy =
                strategy.configured(given.map(|(key, value)| (key, json!(value))).collect());
            let strategy = strategy.map_err(|error| {
                mistyped(&all, &format!("{section}.{}", error.path()), &error.inner().to_string())
            })?;
            Ok((strategy.name().to_owned(), json!(strategy.settings())))
        };
        self.sections().map(read).collect()
    }

    /// For each strategy with settings of its own: their section, the strategy, and their defaults.
    fn sections(&self) -> impl Iterator<Item = (String, &Strategy, &Value)> {
        self.0.iter().filter_map(|Offered { strategy, .. }| {
            Some((format!("strategy.{}", strategy.name()), strategy, strategy.settings()?))
        })
    }

    /// Fails with the names that there are.
    fn named(&self, name: &str, repositions: bool) -> std::result::Result<&Offered, Vec<&str>> {
        let all =
            || self.0.iter().filter(|offered| offered.strategy.is_repositioner() == repositions);
        let names = || all().map(|offered| offered.strategy.name()).collect();
        all().find(|offered| offered.strategy.name() == name).ok_or_else(names)
    }
}

impl Offered {
    fn configured(&self, own: &Map<String, Value>) -> Result<Self> {
        let (name, code) = (self.strategy.name(), self.code.clone());
        let Some(Value::Object(values)) = own.get(name) else {
            return Ok(Self { strategy: self.strategy.clone(), identity: name.to_owned(), code });
        };
        let strategy = self.strategy.configured(values.clone()).map_err(|error| {
            Error::new(
                format!("the settings of {name:?} do not read back as they were written: {error}"),
                "derive both Serialize and Deserialize for them",
            )
        })?;
        strategy.validate()?;
        Ok(Self { strategy, identity: format!("{name} {}", own[name]), code })
    }
}

fn program_hash() -> Result<String> {
    let path =
        std::env::current_exe().map_err(|e| Error::io("find", Path::new("this program"), &e));
    sha256_file(&path?)
}
