//! Downloads the highways and turn restrictions of an area from an Overpass server.

use std::path::PathBuf;
use std::time::Duration;

use chrono::{DateTime, NaiveDate, NaiveTime};

use super::{Bounds, DISTRICT, Filter, MARGIN_M, collect, web};
use crate::error::{Error, Result, ensure_within};
use crate::store::write_atomic;

/// A server's own time-out starts only when a query leaves its queue.
const TIME_IN_THE_QUEUE: Duration = Duration::from_secs(40);
const TRY_AGAIN: &str = "try again later or with another Overpass server, \
                         or set `map.osm` to an extract that you have";
const LEAVE_OUT_THE_DATE: &str = "ask for today's map with `--date latest`";

/// What to download, and where to put it.
#[derive(Clone, Debug, PartialEq)]
pub struct Download {
    pub url: String,
    /// `2020-01-01`, a moment such as `2020-01-01T12:00:00Z`, or `latest`.
    pub date: String,
    /// West, south, east and north.
    pub bbox: [f64; 4],
    /// How long the server may work on the query.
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
pub fn download(request: &Download) -> Result<()> {
    request.save(TIME_IN_THE_QUEUE)
}

impl Download {
    pub(super) fn save(&self, time_in_the_queue: Duration) -> Result<()> {
        let Self { url, bbox, date, .. } = self;
        let query = self.query()?;
        let uri = url.parse().map_err(|_| Error::setting("url", url, "a web address"))?;
        let patience = Duration::from_secs(self.timeout_s) + time_in_the_queue;
        let failed =
            |why| Error::new(format!("cannot download the map from {url}: {why}"), TRY_AGAIN);
        let map =
            web::post(uri, &query, patience).map_err(|why| self.blame_the_date(failed(why)))?;
        let extract = collect::extract(|| Ok(&map[..]), &Filter::default())
            .map_err(|e| self.blame_the_date(e.within(format!("the answer of {url}"))))?;
        if extract.nodes.is_empty() {
            let (cause, check) = (
                format!("{url} has no car roads in {bbox:?}"),
                "check the box, which is west, south, east, north",
            );
            return Err(match self.is_dated() {
                true => Error::new(
                    format!("{cause} on {date}"),
                    format!("{check}; if the server keeps no history, {LEAVE_OUT_THE_DATE}"),
                ),
                false => Error::new(cause, check),
            });
        }
        write_atomic(&self.out, &map)
    }

    fn is_dated(&self) -> bool {
        !["latest", "today", "now", "none", ""].contains(&&*self.date.trim().to_ascii_lowercase())
    }

    /// Overpass calls its history the attic, or the museum.
    fn blame_the_date(&self, error: Error) -> Error {
        let message = error.to_string().replace(&self.url, "").to_ascii_lowercase();
        if !(self.is_dated() && (message.contains("attic") || message.contains("museum"))) {
            return error;
        }
        Error::new(
            format!("{} keeps no history, so it has no map of {}", self.url, self.date),
            format!("{LEAVE_OUT_THE_DATE}, or use another Overpass server"),
        )
    }

    /// `out body` gives the tags of nodes too, and so the barriers and signals.
    fn query(&self) -> Result<String> {
        Bounds(self.bbox).validate("bbox")?;
        ensure_within("timeout", self.timeout_s, 1..=86_400)?;
        let date = if self.is_dated() { self.date_setting()? } else { String::new() };
        let [west, south, east, north] = self.bbox;
        Ok(format!(
            "[out:xml][timeout:{}]{date};way[\"highway\"]({south},{west},{north},{east})->.roads;\
             (.roads;node(w.roads);rel(bw.roads)[\"type\"~\"^restriction\"];);out body;",
            self.timeout_s,
        ))
    }

    fn date_setting(&self) -> Result<String> {
        let day = |_| self.date.parse::<NaiveDate>().map(|day| day.and_time(NaiveTime::MIN));
        let moment = DateTime::parse_from_rfc3339(&self.date)
            .map(|moment| moment.naive_utc())
            .or_else(day)
            .map_err(|_| {
                Error::setting("date", &self.date, "a day such as 2020-01-01, or `latest`")
            })?;
        Ok(format!("[date:\"{}\"]", moment.format("%Y-%m-%dT%H:%M:%SZ")))
    }
}
