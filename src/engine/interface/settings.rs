//! The settings that a strategy declares for itself.

use std::fmt::Display;
use std::ops::RangeInclusive;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::Error;

/// A struct whose fields are the keys of `[strategy.NAME]` in a pipeline. They can be set and swept
/// like any others, and are part of each run's identity.
pub trait StrategySettings: Serialize + DeserializeOwned + 'static {
    /// Called before any run starts. Names and types have been checked by then.
    ///
    /// # Errors
    /// If a value is out of bounds.
    fn check(&self) -> Result<(), BadSetting> {
        Ok(())
    }
}

/// A setting whose value a strategy cannot use.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{key}` cannot be {value}: set it to {wanted}")]
pub struct BadSetting {
    key: String,
    value: String,
    wanted: String,
}

impl BadSetting {
    /// `key` is the field's name, and `wanted` completes "set it to ...".
    pub fn new(key: &str, value: impl Display, wanted: &str) -> Self {
        Self { key: key.to_owned(), value: value.to_string(), wanted: wanted.to_owned() }
    }

    /// Checks a number.
    ///
    /// # Errors
    /// If it is outside `range`, or NaN.
    pub fn unless_within<T>(key: &str, value: T, range: RangeInclusive<T>) -> Result<(), Self>
    where
        T: PartialOrd + Display,
    {
        if range.contains(&value) {
            return Ok(());
        }
        Err(Self::new(key, value, &format!("a number from {} to {}", range.start(), range.end())))
    }

    /// `spell` gives the pipeline's key for the field.
    #[doc(hidden)]
    pub fn into_error(self, spell: impl FnOnce(&str) -> String) -> Error {
        Error::setting(&spell(&self.key), self.value, &self.wanted)
    }
}
