//! Guesses what a misspelt name was meant to be.

const LEAST_LIKENESS: f64 = 0.5;

/// A remedy that opens with the likeliest of `names`, if one is close to `typed`.
pub(crate) fn remedy<'a>(
    typed: &str,
    names: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    let typed = typed.to_lowercase();
    let likeness = |name: &str| {
        let whole = strsim::normalized_damerau_levenshtein(&typed, name);
        // The right key in the wrong section, or without its unit.
        let (meant, last) = (last_part(&typed), last_part(name));
        let same_key = meant.len() > 2 && (last.starts_with(meant) || last.ends_with(meant));
        if same_key { whole + LEAST_LIKENESS } else { whole }
    };
    let scored = names.into_iter().map(|name| (likeness(name), name));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, name)) if score > LEAST_LIKENESS => {
            format!("did you mean `{name}`? If not, {otherwise}")
        }
        _ => otherwise.to_owned(),
    }
}

fn last_part(key: &str) -> &str {
    key.rsplit('.').next().unwrap_or(key)
}
