//! `[needs]`: the files that a pipeline cannot do without, each with how to get it.

use std::path::Path;

use super::entries::{Entries, PATH_KEYS, is_default};
use super::sections::PipelineSettings;
use super::spelling;
use crate::analysis::setting;
use crate::error::{Error, Result};

const SECTION: &str = "needs";

/// By the key of the setting that names the file.
#[derive(Default)]
pub struct Needs(Entries);

impl Needs {
    /// Moves the section out of `entries`.
    pub fn take_from(&mut self, entries: &mut Entries) -> Result<()> {
        if entries.has(SECTION) {
            if let Some(value) = entries.take(SECTION) {
                return Err(Error::setting(
                    SECTION,
                    value,
                    "a table such as { map.osm = \"how to get it\" }",
                ));
            }
            self.0 = Entries::default();
        }
        let given = entries.take_below(SECTION);
        for (key, advice) in given.iter() {
            if !PATH_KEYS.contains(&key) {
                let otherwise = format!("choose from {}", PATH_KEYS.join(", "));
                return Err(Error::new(
                    format!("[{SECTION}] has `{key}`, which is not a setting that names a file"),
                    spelling::remedy(key, PATH_KEYS, &otherwise),
                ));
            }
            if !advice.is_str() {
                let wanted = "text that says how to get the file";
                return Err(Error::setting(&format!("{SECTION}.{key}"), advice, wanted));
            }
        }
        self.0.overlay(&given);
        Ok(())
    }

    /// Fails with the pipeline's own advice if a needed file is not named, or is not there.
    pub fn ensure_met(&self, settings: &PipelineSettings) -> Result<()> {
        let json = settings.to_json();
        for (key, advice) in self.0.iter().filter(|(_, advice)| !is_default(advice)) {
            let cause = match setting(&json, key).as_str() {
                None => format!("the pipeline needs `{key}`, which is not set"),
                Some(path) if Path::new(path).exists() => continue,
                Some(path) => format!("the pipeline needs `{key}`, and there is no {path}"),
            };
            let advice = advice.as_str().unwrap_or_default().replace(char::is_control, " ");
            return Err(Error::new(cause, advice));
        }
        Ok(())
    }
}
