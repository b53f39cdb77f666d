//! Reads entries as typed settings, with errors that name the wrong key or value.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::entries::{Entries, below};
use super::spelling;
use crate::error::{Error, Result};

/// Every dotted key that holds a value in `settings`.
pub(crate) fn keys_of(key: String, settings: &Value) -> Vec<String> {
    let Some(section) = settings.as_object() else { return vec![key] };
    let dot = if key.is_empty() { "" } else { "." };
    section.iter().flat_map(|(name, value)| keys_of(format!("{key}{dot}{name}"), value)).collect()
}

pub(crate) fn ensure_known(keys: &[String], key: &str, value: &toml::Value) -> Result<()> {
    let names = || keys.iter().map(String::as_str);
    let within = |section: &str| names().filter_map(|n| below(n, section)).collect::<Vec<_>>();
    if names().any(|name| name == key) {
        return Ok(());
    }
    if let Some(first) = within(key).first() {
        let wanted = format!("it is a section: set a key within it, such as `{key}.{first}`");
        let unset = super::entries::is_default(value);
        return if unset { Ok(()) } else { Err(Error::new(cannot_be(key, value), wanted)) };
    }
    if key.rsplit('.').next() == Some("extends") {
        let remedy = "put `extends` at the top of the file, before the first [section]";
        return Err(Error::new(format!("`{key}` is not a setting"), remedy));
    }
    let mut sections = key.rmatch_indices('.').map(|(dot, _)| &key[..dot]);
    let section = sections.find(|section| !within(section).is_empty()).unwrap_or(key);
    let otherwise = match within(section).as_slice() {
        [] => {
            let mut sections: Vec<_> = names().filter_map(|name| name.split('.').next()).collect();
            sections.sort_unstable();
            sections.dedup();
            format!("put it in one of the sections {}", sections.join(", "))
        }
        keys => format!("choose a key of [{section}]: {}", keys.join(", ")),
    };
    let candidates = names().chain(["sweep.axes", "sweep.variants", "extends"]);
    Err(Error::new(
        format!("`{key}` is not a setting"),
        spelling::remedy(key, candidates, &otherwise),
    ))
}

fn cannot_be(key: &str, value: &toml::Value) -> String {
    format!("`{key}` cannot be {:.200}", value.to_string())
}

pub(crate) fn typed<T: DeserializeOwned>(entries: &Entries) -> Result<T> {
    serde_path_to_error::deserialize(entries.nested())
        .map_err(|error| mistyped(entries, &error.path().to_string(), error.inner().message()))
}

/// `message` is serde's complaint about the value at `path`.
pub(crate) fn mistyped(entries: &Entries, path: &str, message: &str) -> Error {
    let key = path.split('[').next().unwrap_or(path);
    match entries.get(key) {
        Some(value) => Error::new(cannot_be(key, value), remedy(path, value, message)),
        None => Error::new(format!("`{path}`: {message}"), "correct that setting"),
    }
}

/// Puts serde's complaint about the value at `path` into a user's words.
fn remedy(path: &str, value: &toml::Value, message: &str) -> String {
    let Some((_, expected)) = message.rsplit_once("expected ") else {
        return format!("correct `{path}`: {message}");
    };
    let wanted = match expected {
        "a sequence" if path.ends_with("seeds") => {
            "a list such as [5], or a range such as \"1..5\""
        }
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number, neither negative nor huge",
        "i8" | "i16" | "i32" | "i64" => "a whole number",
        "f32" | "f64" => "a number, with a point for decimals and no quotes or unit",
        "a boolean" => "true or false",
        "a sequence" => "a list, between [ and ]",
        "path string" => "the path of a file",
        other => other,
    };
    let set = format!("set `{path}` to {wanted}");
    if message.starts_with("unknown ") {
        let mut quoted = message.split('`').skip(1).step_by(2);
        let otherwise =
            if message.starts_with("unknown field") { format!("use {wanted}") } else { set };
        return spelling::remedy(quoted.next().unwrap_or_default(), quoted, &otherwise);
    }
    if value.is_array() && !path.contains('[') && message.starts_with("invalid type") {
        return format!("{set}; to try several values, list them as `sweep.axes.{path}`");
    }
    set
}
