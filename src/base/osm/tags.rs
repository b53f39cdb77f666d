//! The tags of a node, way or relation.

#[derive(Clone, Copy)]
pub(super) struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub(super) fn get(self, key: &str) -> Option<&'a str> {
        self.joined(&[key])
    }

    /// The value of the key that is these parts with colons between them.
    pub(super) fn joined(self, parts: &[&str]) -> Option<&'a str> {
        let (first, others) = parts.split_first()?;
        let is_key = |key: &str| {
            let rest = key.strip_prefix(first).and_then(|rest| {
                others
                    .iter()
                    .try_fold(rest, |rest, part| rest.strip_prefix(':')?.strip_prefix(part))
            });
            rest == Some("")
        };
        self.0.iter().find(|tag| is_key(tag.0)).map(|tag| tag.1.trim())
    }

    pub(super) fn is(self, key: &str, value: &str) -> bool {
        self.get(key) == Some(value)
    }
}

/// The items of a value such as `psv; bicycle`, in lower case.
pub(super) fn items(value: &str) -> impl Iterator<Item = String> {
    value.split([';', ',']).map(|item| item.trim().to_ascii_lowercase())
}
