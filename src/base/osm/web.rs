//! Posts a query to a web server, and says in words why that failed.

use std::io::Read;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ureq::http::Uri;
use ureq::tls::TlsConfig;

const MOST_BYTES: u64 = 1 << 30;
const MOST_REDIRECTS: usize = 5;
const MOST_CHARACTERS_IN_A_REASON: usize = 300;

/// The body of the answer. A redirect is followed with the same query, which HTTP clients drop on a
/// 301 or a 302.
pub(super) fn post(mut uri: Uri, query: &str, patience: Duration) -> Result<Vec<u8>, String> {
    let in_words = |error| match error {
        ureq::Error::Timeout(_) => format!("no full answer within {} s", patience.as_secs()),
        other => other.to_string(),
    };
    let (start, mut answer_is_ready) = (Instant::now(), false);
    for _ in 0..=MOST_REDIRECTS {
        let agent = agent(&uri, patience.saturating_sub(start.elapsed()));
        let response = match answer_is_ready {
            true => agent.get(&uri).call(),
            false => agent.post(&uri).send_form([("data", query)]),
        };
        let response = response.map_err(in_words)?;
        let status = response.status().as_u16();
        let location = response.headers().get("location").and_then(|value| value.to_str().ok());
        if let (301..=303 | 307 | 308, Some(location)) = (status, location) {
            uri = redirected(&uri, location)?;
            answer_is_ready |= status == 303;
            continue;
        }
        let mut body = Vec::new();
        let read = response.into_body().into_reader().take(MOST_BYTES).read_to_end(&mut body);
        let failure = match status {
            200 if is_page(&body) => "the answer is a web page, not a map".to_owned(),
            200 if body.len() as u64 == MOST_BYTES => {
                return Err("it is larger than 1 GiB, so choose a smaller box".to_owned());
            }
            200 => return read.map(|_| body).map_err(|e| in_words(e.into())),
            429 => "too many requests from here (HTTP 429)".to_owned(),
            504 => "the server is too busy (HTTP 504)".to_owned(),
            _ => format!("the server answers HTTP {status}"),
        };
        return Err(match reason(&body) {
            reason if reason.is_empty() => failure,
            reason => format!("{failure}; it says {reason:?}"),
        });
    }
    Err(format!("the server redirects more than {MOST_REDIRECTS} times"))
}

fn agent(uri: &Uri, patience: Duration) -> ureq::Agent {
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    let local = host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
    #[expect(deprecated, reason = "ring lacks post-quantum keys, but the map is no secret")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    ureq::Agent::config_builder()
        .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build())
        .proxy(if local { None } else { ureq::Proxy::try_from_env() })
        .timeout_global(Some(patience))
        .max_redirects(0)
        .http_status_as_error(false)
        .user_agent(concat!("odtsim/", env!("CARGO_PKG_VERSION")))
        .build()
        .into()
}

/// The address that `location` means, which may be relative to `from`.
pub(super) fn redirected(from: &Uri, location: &str) -> Result<Uri, String> {
    let scheme = from.scheme_str().unwrap_or("http");
    let host = from.authority().map_or("", |authority| authority.as_str());
    let folder = from.path().rsplit_once('/').map_or("", |(folder, _)| folder);
    let first_part = location.split(['/', '?']).next().unwrap_or_default();
    let address = match location.as_bytes() {
        _ if first_part.ends_with(':') => location.to_owned(),
        [b'/', b'/', ..] => format!("{scheme}:{location}"),
        [b'/', ..] => format!("{scheme}://{host}{location}"),
        [b'?', ..] => format!("{scheme}://{host}{}{location}", from.path()),
        _ => format!("{scheme}://{host}{folder}/{location}"),
    };
    let as_safe = |to: &Uri| to.scheme_str().is_some_and(|to| to == "https" || to == scheme);
    let refusal = || format!("the server redirects to {location:?}, which is no {scheme} address");
    address.parse().ok().filter(as_safe).ok_or_else(refusal)
}

fn is_page(body: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&body[..body.len().min(1024)]).to_ascii_lowercase();
    !start.contains("<osm") && (start.contains("<html") || start.contains("<!doctype html"))
}

/// The text of a page, from its first mention of an error if it has one.
fn reason(page: &[u8]) -> String {
    let page = String::from_utf8_lossy(&page[..page.len().min(1 << 16)]);
    let mut text = String::new();
    for (index, piece) in page.split('<').enumerate() {
        let (tag, after) =
            if index == 0 { ("", piece) } else { piece.split_once('>').unwrap_or_default() };
        if tag != "/strong" {
            text.push(' ');
        }
        if !tag.starts_with("script") && !tag.starts_with("style") {
            text += &quick_xml::escape::unescape(after).unwrap_or(after.into());
        }
    }
    let words: Vec<_> = text[text.find("Error:").unwrap_or(0)..].split_whitespace().collect();
    words.join(" ").chars().take(MOST_CHARACTERS_IN_A_REASON).collect()
}
