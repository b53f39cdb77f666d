//! Settings as dotted keys and values, which is how files, variants and `--set` are combined.

use std::path::Path;

use toml::{Table, Value};

use super::shorthands::spelt_out;
use crate::error::{Error, Result};

/// The settings that name a file. Those of [`SITE_KEYS`] may also be a count or a list.
pub const PATH_KEYS: [&str; 17] = [
    "map.osm",
    "map.polygon",
    "network.nodes",
    "network.edges",
    "demand.file",
    "demand.od_table",
    "demand.zones",
    "network.matsim",
    "network.graphml",
    "network.times",
    "network.calibrate",
    "fleet.file",
    "fleet.history",
    "fleet.depots",
    "charging.stations",
    "service.stops",
    "report.zones",
];
const SITE_KEYS: [&str; 3] = ["fleet.depots", "charging.stations", "service.stops"];

pub const WINDOWS_PATHS: &str = "write a Windows path with / or between single quotes";

/// In the order given. No value is a table. The empty string stands for a setting's default.
#[derive(Clone, Debug, Default)]
pub struct Entries(Vec<(String, Value)>);

impl Entries {
    /// Nested tables and quoted dotted keys mean the same.
    pub fn of(table: Table) -> Result<Self> {
        let mut entries = Self::default();
        table.into_iter().try_for_each(|(key, value)| entries.add(key, value))?;
        Ok(entries)
    }

    fn add(&mut self, key: String, value: Value) -> Result<()> {
        if let Value::Table(table) = value {
            return table
                .into_iter()
                .try_for_each(|(inner, v)| self.add(format!("{key}.{inner}"), v));
        }
        if self.has(&key) {
            return Err(Error::new(format!("`{key}` is set twice"), "keep one of the two"));
        }
        self.0.push((key, value));
        Ok(())
    }

    /// Reads the `KEY=VALUE` of a `--set`.
    pub fn parse(assignment: &str) -> Result<Self> {
        let (key, text) = assignment.split_once('=').ok_or_else(|| {
            Error::new("it has no `=`", "write KEY=VALUE, as in --set radio.range_m=500")
        })?;
        let key: String = key.chars().filter(|c| !matches!(c, '"' | '\'' | ' ')).collect();
        let value = match loose_value(text) {
            value if value.is_str() || SITE_KEYS.contains(&key.as_str()) => value,
            _ if PATH_KEYS.contains(&key.as_str()) || key == "report.title" => text.into(),
            Value::Table(table) if table.is_empty() => "".into(),
            value => value,
        };
        Self::of(Table::from_iter([(key, value)]))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value))
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.iter().find(|&(given, _)| given == key).map(|(_, value)| value)
    }

    /// Replaces `key`, and the keys below it.
    pub fn set(&mut self, key: &str, value: Value) {
        self.0.retain(|(given, _)| below(given, key).is_none());
        match self.0.iter_mut().find(|(given, _)| given == key) {
            Some((_, earlier)) => *earlier = value,
            None => self.0.push((key.to_owned(), value)),
        }
    }

    /// What `other` sets replaces what is here, however either is spelt.
    pub fn overlay(&mut self, other: &Self) {
        other.iter().flat_map(|(key, _)| spelt_out(key)).for_each(|key| drop(self.take(&key)));
        other.iter().for_each(|(key, value)| self.set(key, value.clone()));
    }

    /// Removes `key` and gives its value, unless that is the default.
    pub fn take(&mut self, key: &str) -> Option<Value> {
        let index = self.0.iter().position(|(given, _)| given == key)?;
        Some(self.0.remove(index).1).filter(|value| !is_default(value))
    }

    /// Removes the keys below `section`, and gives them without it.
    pub fn take_below(&mut self, section: &str) -> Self {
        let inside = self.0.extract_if(.., |(key, _)| below(key, section).is_some());
        Self(inside.map(|(key, value)| (key[section.len() + 1..].to_owned(), value)).collect())
    }

    /// Makes the paths, which are relative to `folder`, relative to the current folder.
    pub fn anchor_paths(&mut self, folder: &Path) -> Result<()> {
        for (key, value) in self.0.iter_mut().filter(|(key, _)| PATH_KEYS.contains(&key.as_str())) {
            let paths = match value {
                Value::Array(paths) => paths.as_mut_slice(),
                path => std::slice::from_mut(path),
            };
            for path in paths.iter_mut().filter(|path| !is_default(path)) {
                let Value::String(path) = path else { continue };
                ensure_no_control(key, path)?;
                *path = folder.join(&path).to_string_lossy().into_owned();
            }
        }
        Ok(())
    }

    /// As sections, without what is left to its default.
    pub fn nested(&self) -> Table {
        fn insert(table: &mut Table, key: &str, value: &Value) {
            match key.split_once('.') {
                None => drop(table.insert(key.to_owned(), value.clone())),
                Some((section, rest)) => {
                    if let Value::Table(inner) = table.entry(section).or_insert(Table::new().into())
                    {
                        insert(inner, rest, value);
                    }
                }
            }
        }
        let mut table = Table::new();
        for (key, value) in self.iter().filter(|(_, value)| !is_default(value)) {
            insert(&mut table, key, value);
        }
        table
    }
}

/// Between double quotes, TOML reads the \t of C:\trips as a tab.
pub fn ensure_no_control(key: &str, path: &str) -> Result<()> {
    if path.contains(char::is_control) {
        let cause = format!("`{key}` has a control character in it: {path:?}");
        return Err(Error::new(cause, WINDOWS_PATHS));
    }
    Ok(())
}

pub fn is_default(value: &Value) -> bool {
    value.as_str() == Some("")
}

/// What is left of `key` within `section`.
pub fn below<'a>(key: &'a str, section: &str) -> Option<&'a str> {
    key.strip_prefix(section)?.strip_prefix('.')
}

/// A TOML value, or else a bare string. So are the items of a list, since shells remove quotes.
fn loose_value(text: &str) -> Value {
    let text = text.trim();
    text.parse().unwrap_or_else(|_| {
        match text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(items) if !items.contains('[') => {
                Value::Array(items.split(',').map(loose_value).collect())
            }
            _ => text.into(),
        }
    })
}
