//! How a file was read, for the terminal and the report.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reading {
    pub file: String,
    /// Each a topic, such as "time zone", and what was taken for it.
    pub facts: Vec<(String, String)>,
}

impl Reading {
    pub fn of(file: impl Into<String>) -> Self {
        Self { file: file.into(), facts: Vec::new() }
    }

    pub fn add(&mut self, topic: &str, taken: impl fmt::Display) {
        self.facts.push((topic.to_owned(), taken.to_string()));
    }
}

/// A line for each fact, under one for the file.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "  {}", self.file)?;
        self.facts.iter().try_for_each(|(topic, taken)| write!(f, "\n    {topic}: {taken}"))
    }
}
