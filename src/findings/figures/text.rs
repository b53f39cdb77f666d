//! Users' text made safe to show, and fitted to a width.

/// Replaces what would break a line, drive a terminal, reverse the text after it or spoil XML.
pub(crate) fn printable(text: &str) -> String {
    let is_hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.replace(is_hidden, " ")
}

/// Breaks at spaces, but not inside an interval's brackets. There is always a line.
pub(crate) fn wrap(text: &str, fits: impl Fn(&str) -> bool) -> Vec<String> {
    let mut lines = vec![String::new()];
    let mut opens_interval = false;
    let words = text.split(|c| {
        opens_interval = (opens_interval || c == '[') && c != ']';
        c == ' ' && !opens_interval
    });
    for word in words {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line = word.to_owned(),
            Some(line) if fits(&format!("{line} {word}")) => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Cuts the text short with an ellipsis, if it does not fit.
pub(crate) fn shorten(text: &str, fits: impl Fn(&str) -> bool) -> String {
    if fits(text) {
        return text.to_owned();
    }
    let cuts = text.char_indices().map(|(end, _)| format!("{}…", &text[..end]));
    cuts.take_while(|cut| fits(cut)).last().unwrap_or_default()
}
