//! The strategies that a program offers, built in or its author's own, and their own settings.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::entries::{Entries, below};
use super::shorthands::{SHORTHANDS, Shorthand};
use super::spelling;
use super::typed::{keys_of, mistyped};
use crate::error::{Error, Result};
use crate::sim::{ModelSettings, Strategy};
use crate::store::sha256_file;

pub struct Strategies(Vec<Offered>);

pub struct Offered {
    pub strategy: Strategy,
    /// Its name, and the settings of its own and of its repositioners.
    pub identity: String,
    /// Changes with its code: the hash of the program. Empty for a built-in strategy.
    pub code: String,
}

impl Strategies {
    pub fn new(built_in: Vec<Strategy>, own: Vec<Strategy>) -> Result<Self> {
        let offer = |strategy: Strategy, program: &str| Offered {
            identity: strategy.name().to_owned(),
            code: [program, strategy.version()].concat(),
            strategy,
        };
        let mut offered: Vec<_> = built_in.into_iter().map(|s| offer(s, "")).collect();
        let program = if own.is_empty() { String::new() } else { program_hash()? };
        for strategy in own {
            let name = strategy.name();
            // A strategy and a repositioner may have one name, unless both would need its section.
            let has_section = strategy.settings().is_some();
            let clashes = |other: &Strategy| {
                other.is_repositioner() == strategy.is_repositioner()
                    || has_section && other.settings().is_some()
            };
            let mut namesakes =
                offered.iter().map(|other| &other.strategy).filter(|other| other.name() == name);
            let is_taken = namesakes.any(clashes)
                || has_section && SHORTHANDS.iter().any(|short| short.name == name);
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

    /// Those that are not built in.
    pub fn own(&self) -> impl Iterator<Item = &Strategy> {
        self.0.iter().filter(|it| !it.code.is_empty()).map(|it| &it.strategy)
    }

    /// `key` is the setting that names it.
    pub fn find(&self, key: &str, name: &str) -> Result<&Offered> {
        self.named(name, false).map_err(|names| {
            let otherwise = format!("give a list from among {}", names.join(", "));
            Error::new(
                format!("`{key}` names {name:?}, which is not a strategy"),
                spelling::remedy(name, names, &otherwise),
            )
        })
    }

    /// The strategy as a scenario runs it. `own` is what [`take_settings`](Self::take_settings) gave.
    pub fn configure(
        &self,
        name: &str,
        sim: &ModelSettings,
        own: &Map<String, Value>,
    ) -> Result<Offered> {
        let mut all = self.find("sweep.strategies", name)?.configured(own)?;
        let idle = self.repositioner("fleet.idle", &sim.fleet.idle)?.configured(own)?;
        all = all.beside(&idle, Strategy::with_repositioner);
        let rule = self.repositioner("charging.rule", &sim.charging.rule)?.configured(own)?;
        if sim.charging_rule().is_some() {
            all = all.beside(&rule, Strategy::with_charging_rule);
        }
        Ok(all)
    }

    /// `key` is the setting that names it.
    fn repositioner(&self, key: &str, name: &str) -> Result<&Offered> {
        self.named(name, true).map_err(|names| {
            let otherwise = format!("set `{key}` to one of {}", names.join(", "));
            Error::new(
                format!("`{key}` cannot be {name:?}"),
                spelling::remedy(name, names, &otherwise),
            )
        })
    }

    /// The shorthands, and the keys of every `[strategy.NAME]`. Below one that is unset or an empty table by default,
    /// any of `entries` may be a key, which its type then judges.
    pub(crate) fn keys(&self, entries: &Entries) -> Vec<String> {
        fn is_open(defaults: &Value, key: &str) -> bool {
            let Some((first, rest)) = key.split_once('.') else { return false };
            defaults.get(first).is_some_and(|v| v.is_null() || *v == json!({}) || is_open(v, rest))
        }
        let keys = self.sections().flat_map(|(section, _, defaults)| {
            let open = |key: &&str| below(key, &section).is_some_and(|key| is_open(defaults, key));
            let given = entries.iter().map(|(key, _)| key).filter(open).map(str::to_owned);
            [given.collect(), keys_of(section.clone(), defaults)].concat()
        });
        SHORTHANDS.iter().map(Shorthand::key).chain(keys).collect()
    }

    /// Removes `[strategy]` from `entries`, and gives it with all its defaults. A key in a strategy's
    /// own section wins over a shorthand for it.
    pub(crate) fn take_settings(&self, entries: &mut Entries) -> Result<Map<String, Value>> {
        let (all, mut settings) = (entries.clone(), Map::new());
        for short in &SHORTHANDS {
            let given = entries.take(&short.key());
            let strategy = self.with_shorthand(short, given.as_ref().map(|value| json!(value)));
            let strategy = strategy.map_err(|message| mistyped(&all, &short.key(), &message))?;
            settings.insert(short.name.to_owned(), json!(strategy.settings())[short.field].take());
            if let Some(value) = given {
                let unset = short.full_keys().filter(|key| !all.has(key));
                unset.for_each(|key| entries.set(&key, value.clone()));
            }
        }
        for (section, strategy, _) in self.sections() {
            let given = entries.take_below(&section).nested().into_iter();
            let given: Map<_, _> = given.map(|(key, value)| (key, json!(value))).collect();
            let strategy = strategy.configured(given.clone()).map_err(|error| {
                // serde gives no path for a field that is flattened into the section.
                let fails_alone = |(key, value): (String, Value)| {
                    strategy.configured(Map::from_iter([(key.clone(), value)])).err().map(|_| key)
                };
                let has_path = error.path().iter().next().is_some();
                let key = given.into_iter().filter(|_| !has_path).find_map(fails_alone);
                let key = key.unwrap_or_else(|| error.path().to_string());
                mistyped(&all, &format!("{section}.{key}"), &error.inner().to_string())
            })?;
            settings.insert(strategy.name().to_owned(), json!(strategy.settings()));
        }
        Ok(settings)
    }

    /// Refuses a value that is out of bounds under the key that the user typed. `settings` is what
    /// [`take_settings`](Self::take_settings) gave.
    pub(crate) fn validate_shorthands(&self, settings: &Map<String, Value>) -> Result<()> {
        SHORTHANDS.iter().try_for_each(|short| {
            let strategy = self.with_shorthand(short, settings.get(short.name).cloned());
            let checked = strategy.expect("its type was checked when it was read").check();
            checked.map_err(|bad| bad.into_error(|_| short.key()))
        })
    }

    /// The first of a shorthand's strategies, with only that key set. Fails with serde's complaint.
    fn with_shorthand(
        &self,
        short: &Shorthand,
        value: Option<Value>,
    ) -> std::result::Result<Strategy, String> {
        let offered = self.named(short.strategies[0], false).expect("it is built in");
        let given = value.map(|value| (short.field.to_owned(), value)).into_iter().collect();
        offered.strategy.configured(given).map_err(|error| error.inner().to_string())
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
    fn beside(self, part: &Self, join: fn(&Strategy, &Strategy) -> Strategy) -> Self {
        Self {
            strategy: join(&self.strategy, &part.strategy),
            identity: format!("{} {}", self.identity, part.identity),
            code: self.code + part.code.as_str(),
        }
    }

    fn configured(&self, own: &Map<String, Value>) -> Result<Self> {
        let (name, code) = (self.strategy.name(), self.code.clone());
        let Some(Value::Object(values)) =
            own.get(name).filter(|_| self.strategy.settings().is_some())
        else {
            return Ok(Self { strategy: self.strategy.clone(), identity: name.to_owned(), code });
        };
        let strategy = self.strategy.configured(values.clone()).map_err(|error| {
            Error::new(
                format!("the settings of {name:?} do not read back as they were written: {error}"),
                "derive both Serialize and Deserialize for them",
            )
        })?;
        strategy
            .check()
            .map_err(|bad| bad.into_error(|field| format!("strategy.{name}.{field}")))?;
        Ok(Self { strategy, identity: format!("{name} {}", own[name]), code })
    }
}

fn program_hash() -> Result<String> {
    let path =
        std::env::current_exe().map_err(|e| Error::io("find", Path::new("this program"), &e));
    sha256_file(&path?)
}
