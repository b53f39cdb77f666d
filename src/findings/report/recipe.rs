//! What makes a sweep again: its command and its settings.

use serde_json::Value;

use crate::figures::text::printable;

/// For a POSIX shell.
pub fn command_line(words: &[String]) -> String {
    let quote = |word: &String| {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./=:,+@".contains(c);
        if !word.is_empty() && word.chars().all(is_plain) {
            return word.clone();
        }
        format!("'{}'", word.replace('\'', r"'\''"))
    };
    words.iter().map(quote).collect::<Vec<_>>().join(" ")
}

/// As a pipeline file, or as JSON if TOML cannot hold them.
pub(super) fn settings_text(settings: &Value) -> String {
    let mut shown = without_nulls(settings);
    // The strategies' own sections say it all, and an edit to a shorthand beside them would do nothing.
    if let Some(Value::Object(strategy)) = shown.get_mut("strategy") {
        strategy.retain(|_, value| value.is_object());
    }
    let text = toml::to_string(&shown).unwrap_or_else(|_| format!("{settings:#}"));
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

fn without_nulls(value: &Value) -> Value {
    match value {
        Value::Object(table) => {
            let set = table.iter().filter(|(_, value)| !value.is_null());
            set.map(|(key, value)| (key.clone(), without_nulls(value))).collect()
        }
        Value::Array(items) => items.iter().map(without_nulls).collect(),
        scalar => scalar.clone(),
    }
}
