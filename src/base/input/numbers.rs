//! Numbers with a decimal point or comma, with or without thousands separators.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Number {
    Sure(f64),
    /// Like 1,234: its one `mark` may start the decimals or group the thousands.
    Either {
        mark: Mark,
        decimal: f64,
        grouped: f64,
    },
}

/// Spaces of several widths and the Swiss apostrophe only ever group thousands.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];
const MINUS_SIGN: char = '\u{2212}';

impl Mark {
    /// This mark, and the other one.
    fn symbols(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }
}

pub(super) fn parse(text: &str) -> Option<Number> {
    if !text.is_ascii() && text.chars().any(|c| narrow(c).is_some()) {
        return parse(&text.chars().map(|c| narrow(c).unwrap_or(c)).collect::<String>());
    }
    match (read(text, Mark::Point), read(text, Mark::Comma)) {
        (Some(decimal), Some(grouped)) if decimal != grouped && text.contains('.') => {
            Some(Number::Either { mark: Mark::Point, decimal, grouped })
        }
        (Some(grouped), Some(decimal)) if decimal != grouped => {
            Some(Number::Either { mark: Mark::Comma, decimal, grouped })
        }
        (point, comma) => point.or(comma).map(Number::Sure),
    }
}

/// The ASCII form of a full-width character, as East Asian keyboards type digits.
pub fn narrow(wide: char) -> Option<char> {
    ('！'..='～').contains(&wide).then(|| char::from_u32(u32::from(wide) - 0xfee0))?
}

/// Whether `text` is a number only if `mark` is the decimal mark.
pub(super) fn proves(text: &str, mark: Mark) -> bool {
    text.contains(mark.symbols().0)
        && read(text, mark).is_some()
        && matches!(parse(text), Some(Number::Sure(_)))
}

/// The value of `text` if `mark` is the decimal mark.
fn read(text: &str, mark: Mark) -> Option<f64> {
    let finite = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
    let (decimal, thousands) = mark.symbols();
    if mark == Mark::Point
        && let Some(value) = finite(text)
    {
        return Some(value);
    }
    let (sign, digits) = match text.strip_prefix(['-', MINUS_SIGN]) {
        Some(digits) => (-1.0, digits),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let groups = whole.split(|c| c == thousands || GROUPING.contains(&c));
    let (first, mut others) = (groups.clone().next()?, groups.clone().skip(1));
    let is_digits = |group: &str| group.bytes().all(|b| b.is_ascii_digit());
    let well_grouped = first.len() == whole.len()
        || (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && others.all(|group| group.len() == 3 && is_digits(group));
    if !well_grouped || !is_digits(first) {
        return None;
    }
    finite(&groups.chain([".", fraction]).collect::<String>()).map(|value| sign * value)
}

/// A whole number of at most `most` digits, with no sign.
pub(super) fn digits(text: &str, most: usize) -> Option<u32> {
    (text.len() <= most && text.bytes().all(|b| b.is_ascii_digit())).then(|| text.parse().ok())?
}
