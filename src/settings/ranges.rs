//! Short ways to write the lists of a sweep: ranges such as `"1..500"`, and one value alone.

use toml::Value;

use super::entries::{Entries, is_default};
use crate::error::{Error, Result};

const NUMBERS: [&str; 3] = ["sweep.seeds", "sweep.verdict_seeds", "sweep.fleet_sizes"];
const NAMES: [&str; 2] = ["sweep.strategies", "report.replay"];
const LONGEST_RANGE: i64 = 1_000_000;

/// Writes them out in full.
pub fn expand_lists(entries: &mut Entries) -> Result<()> {
    for key in NUMBERS.into_iter().chain(NAMES) {
        let items = match entries.get(key).filter(|value| !is_default(value)) {
            Some(Value::Array(items)) => items.clone(),
            // One seed needs brackets, since 5 could mean five seeds.
            Some(single) if !key.ends_with("seeds") || single.is_str() => vec![single.clone()],
            _ => continue,
        };
        let mut list = Vec::new();
        for item in items {
            match item {
                Value::String(text) if NUMBERS.contains(&key) => {
                    list.extend(range(key, &text)?.map(Value::from));
                }
                other => list.push(other),
            }
        }
        entries.set(key, list.into());
    }
    Ok(())
}

/// Reads `FIRST..LAST` or `FIRST..LAST by STEP`.
fn range(key: &str, text: &str) -> Result<impl Iterator<Item = i64> + use<>> {
    let refuse = |wanted: &str| Error::setting(key, format!("\"{text:.200}\""), wanted);
    let number = |text: &str| text.trim().parse::<i64>().ok().filter(|number| *number >= 0);
    let (ends, step) = text.split_once("by").unwrap_or((text, "1"));
    let (first, last) = ends.split_once("..").unwrap_or_default();
    let last = last.strip_prefix('=').unwrap_or(last);
    let (Some(first), Some(last), Some(step)) = (number(first), number(last), number(step)) else {
        return Err(refuse(
            "a list of whole numbers, or a range such as \"1..500\" or \"4..36 by 2\"",
        ));
    };
    if last < first || step == 0 {
        return Err(refuse("a range from the lower number to the higher, by a step of 1 or more"));
    }
    if (last - first) / step >= LONGEST_RANGE {
        return Err(Error::new(
            format!("`{key}` has a range of over {LONGEST_RANGE} values"),
            "shorten it, or split the sweep into several pipelines",
        ));
    }
    Ok((first..=last).step_by(step as usize))
}
