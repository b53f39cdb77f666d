//! Downloads the highways of an area, as they were on a given date, from an Overpass server.

use std::io::Read;
use std::net::IpAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, NaiveDate, NaiveTime};
use ureq::http::Uri;
use ureq::tls::TlsConfig;

use super::{Bounds, DISTRICT, Filter, MARGIN_M, collect};
use crate::error::{Error, Result, ensure_within};
use crate::store::write_atomic;

const MOST_BYTES: u64 = 1 << 30;
const TRY_AGAIN: &str = "try again later or with another Overpass server, \
                         or set `map.osm` to an extract that you have";

/// What to download, and where to put it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Download {
    pub url: String,
    /// `2020-01-01`, or a moment such as `2020-01-01T12:00:00Z`.
    pub date: String,
    /// West, south, east and north.
    pub bbox: [f64; 4],
    /// For the whole exchange.
    pub timeout_s: u64,
    pub out: PathBuf,
}

impl Default for Download {
    fn default() -> Self {
        let surroundings = DISTRICT.widened(MARGIN_M + 100.0);
        Self {
            url: "https://overpass-api.de/api/interpreter".to_owned(),
            date: "2020-01-01T00:00:00Z".to_owned(),
            bbox: surroundings.0.map(|degrees| (degrees * 1e4).round() / 1e4),
            timeout_s: 180,
            out: "data/saint-etienne.osm".into(),
        }
    }
}

/// Replaces `out` only with a complete map that has roads.
pub(crate) fn download(request: &Download) -> Result<()> {
    let map = request.fetch(&request.query()?)?;
    let extract = collect::extract(|| Ok(&map[..]), &Filter::default())
        .map_err(|e| e.within(format!("the answer of {}", request.url)))?;
    if extract.nodes.is_empty() {
        return Err(Error::new(
            format!("{} has no car roads in {:?} on {}", request.url, request.bbox, request.date),
            "check the box, which is west, south, east, north, and that the server keeps history",
        ));
    }
    write_atomic(&request.out, &map)
}

impl Download {
    fn query(&self) -> Result<String> {
        Bounds(self.bbox).validate("bbox")?;
        ensure_within("timeout", self.timeout_s, 1..=86_400)?;
        let day = |_| self.date.parse::<NaiveDate>().map(|day| day.and_time(NaiveTime::MIN));
        let moment = DateTime::parse_from_rfc3339(&self.date)
            .map(|moment| moment.naive_utc())
            .or_else(day)
            .map_err(|_| Error::setting("date", &self.date, "a day such as 2020-01-01"))?;
        let [west, south, east, north] = self.bbox;
        Ok(format!(
            "[out:xml][timeout:{}][date:\"{}\"];\
             way[\"highway\"]({south},{west},{north},{east});(._;>;);out body;",
            self.timeout_s,
            moment.format("%Y-%m-%dT%H:%M:%SZ"),
        ))
    }

    fn fetch(&self, query: &str) -> Result<Vec<u8>> {
        let uri =
            self.url.parse().map_err(|_| Error::setting("url", &self.url, "a web address"))?;
        let response =
            self.agent(&uri).post(uri).send_form([("data", query)]).map_err(|e| self.failed(e))?;
        let mut map = Vec::new();
        let mut body = response.into_body().into_reader().take(MOST_BYTES);
        body.read_to_end(&mut map).map_err(|e| self.failed(e.into()))?;
        if body.limit() == 0 {
            return Err(Error::new("the map is larger than 1 GiB", "choose a smaller box"));
        }
        Ok(map)
    }

    fn agent(&self, uri: &Uri) -> ureq::Agent {
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
        let local = host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
        #[expect(deprecated, reason = "ring lacks post-quantum keys, but the map is no secret")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        ureq::Agent::config_builder()
            .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build())
            .proxy(if local { None } else { ureq::Proxy::try_from_env() })
            .timeout_global(Some(Duration::from_secs(self.timeout_s)))
            .user_agent(concat!("odtsim/", env!("CARGO_PKG_VERSION")))
            .build()
            .into()
    }

    fn failed(&self, error: ureq::Error) -> Error {
        let why = match error {
            ureq::Error::Timeout(_) => format!("no full answer within {} s", self.timeout_s),
            ureq::Error::StatusCode(429) => "too many requests from here (HTTP 429)".to_owned(),
            ureq::Error::StatusCode(504) => "the server is too busy (HTTP 504)".to_owned(),
            other => other.to_string(),
        };
        Error::new(format!("cannot download the map from {}: {why}", self.url), TRY_AGAIN)
    }
}
