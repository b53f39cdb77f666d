//! The values of the `maxspeed` tag.

const MPH: f64 = 1.609_344;
const KNOT: f64 = 1.852;
const NO_LIMIT: f64 = 130.0;
const WALK: f64 = 6.0;

const LOOSE_UNITS: [(&str, &str); 6] = [
    ("km/hr", "km/h"),
    ("kmph", "km/h"),
    ("kp/h", "km/h"),
    ("mi/h", "mph"),
    ("mp/h", "mph"),
    ("kts", "knots"),
];

/// A kind of zone, the countries that the row is for (none: all others), and the limit in km/h.
const ZONES: [(&str, &[&str], f64); 22] = [
    ("urban", &["ru", "by"], 60.0),
    ("urban", &["be-bru"], 30.0),
    ("urban", &["gb", "uk"], 30.0 * MPH),
    ("urban", &[], 50.0),
    ("rural", &["de", "at"], 100.0),
    ("rural", &["fr", "ch", "nl", "dk", "fi", "no"], 80.0),
    ("rural", &["se", "be-vlg", "be-bru"], 70.0),
    ("rural", &["gb", "uk"], 60.0 * MPH),
    ("rural", &[], 90.0),
    ("trunk", &[], 100.0),
    ("motorway", &["gb", "uk"], 70.0 * MPH),
    ("motorway", &["ru", "by", "se", "no"], 110.0),
    ("motorway", &["be", "be-bru", "be-vlg", "be-wal", "ch", "es", "fi", "pt"], 120.0),
    ("motorway", &["bg", "pl"], 140.0),
    ("motorway", &[], 130.0),
    ("living_street", &["de", "at"], WALK),
    ("living_street", &[], 20.0),
    ("bicycle_road", &[], 30.0),
    ("walk", &[], WALK),
    ("nsl_restricted", &[], 30.0 * MPH),
    ("nsl_single", &[], 60.0 * MPH),
    ("nsl_dual", &[], 70.0 * MPH),
];

/// Of a list, the lowest. `None` for a value that gives no speed, such as `signals`.
pub(super) fn km_per_hour(value: &str) -> Option<f64> {
    let value = value.to_ascii_lowercase();
    value.split([';', '|']).filter_map(|one| single(one.trim())).reduce(f64::min)
}

/// Rewrites the looser spellings, such as `7,5`, `30 km/hr` and `GB:zone20mph`, as the usual ones.
pub(super) fn respelled(value: &str) -> String {
    let mut text = value.to_ascii_lowercase().replace(char::is_whitespace, "");
    for (loose, usual) in LOOSE_UNITS {
        text = text.replace(loose, usual);
    }
    // A comma before a single digit is a decimal mark. Any other parts a list.
    let mut pieces = text.split(',');
    let first = pieces.next().unwrap_or_default().to_owned();
    let text = pieces.fold(first, |text, piece| {
        let is_decimal = piece.bytes().take_while(u8::is_ascii_digit).count() == 1;
        text + if is_decimal { "." } else { ";" } + piece
    });
    text.split([';', '|']).map(without_zone).collect::<Vec<_>>().join(";")
}

/// A numbered zone needs its country only for the unit.
fn without_zone(value: &str) -> &str {
    let limit = value.trim_start_matches(|c: char| !c.is_ascii_digit());
    let has_unit = limit.ends_with(char::is_alphabetic);
    if value.starts_with("zone") || value.contains(':') && has_unit { limit } else { value }
}

fn single(value: &str) -> Option<f64> {
    match (value, value.split_once(':')) {
        ("none", _) => Some(NO_LIMIT),
        ("walk", _) => Some(WALK),
        (_, Some((country, zone))) => implied(country, zone),
        (_, None) => number(value),
    }
}

fn number(value: &str) -> Option<f64> {
    let digits = value.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(value.len());
    let unit = match value[digits..].trim() {
        "" | "km/h" | "kmh" | "kph" => 1.0,
        "mph" => MPH,
        "knots" => KNOT,
        _ => return None,
    };
    let speed = value[..digits].parse::<f64>().ok()? * unit;
    (1.0..=300.0).contains(&speed).then_some(speed)
}

/// Reads `FR:urban`, and numbered zones in their spellings `FR:zone30`, `DE:zone:30` and `FR:30`.
fn implied(country: &str, zone: &str) -> Option<f64> {
    let unit = if matches!(country, "gb" | "uk" | "us") { MPH } else { 1.0 };
    let numbered = number(zone.trim_start_matches("zone").trim_start_matches(':'));
    numbered.map(|speed| speed * unit).or_else(|| {
        let applies = |countries: &[&str]| countries.is_empty() || countries.contains(&country);
        ZONES.iter().find(|row| row.0 == zone && applies(row.1)).map(|row| row.2)
    })
}
