//! Downloads from a mock Overpass server on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::time::Duration;
use std::{fs, thread};

use super::{VILLAGE, assert_refused};
use crate::error::Result;
use crate::osm::web::redirected;
use crate::osm::{DISTRICT, Download, MARGIN_M, download};

const EARLIER: &str = "the earlier map";
const DATE: &str = "2021-03-04";

struct Exchange {
    result: Result<()>,
    requests: Vec<String>,
    /// The output file afterwards.
    map: String,
}

/// The server gives each of the `answers` in turn. For an empty one it stays silent until the client
/// gives up.
fn exchange(date: &str, answers: &[String]) -> Exchange {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/api/interpreter", listener.local_addr().unwrap());
    let timeout_s = if answers[0].is_empty() { 1 } else { 60 };
    let serve = move |answer: String| {
        let mut client = BufReader::new(listener.accept().unwrap().0);
        let mut request = String::new();
        while client.read_line(&mut request).unwrap() > 2 {}
        let length = request.lines().find_map(|line| line.strip_prefix("content-length: "));
        let length =
            if answer.is_empty() { u64::MAX } else { length.map_or(0, |n| n.parse().unwrap()) };
        client.by_ref().take(length).read_to_string(&mut request).unwrap();
        client.get_mut().write_all(answer.as_bytes()).unwrap();
        request
    };
    let answers = answers.to_vec();
    let server = thread::spawn(move || answers.into_iter().map(serve).collect());
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("map.osm");
    fs::write(&out, EARLIER).unwrap();
    let (date, bbox) = (date.to_owned(), [1.5, 2.5, 3.5, 4.5]);
    let result =
        Download { url, date, bbox, timeout_s, out: out.clone() }.save(Duration::from_secs(1));
    Exchange { result, requests: server.join().unwrap(), map: fs::read_to_string(out).unwrap() }
}

fn answer(status: &str, body: &str) -> String {
    format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n{body}", body.len())
}

fn redirect(status: u16) -> String {
    answer(&format!("{status} Moved\r\nLocation: /new/interpreter"), "")
}

fn remark(text: &str) -> String {
    let remark = format!("<remark> runtime error: {text} </remark></osm>");
    answer("200 OK", &VILLAGE.replace("</osm>", &remark))
}

fn query(request: &str) -> String {
    let mut pieces = request.split_once("\r\n\r\ndata=").unwrap().1.split('%');
    let mut query = pieces.next().unwrap().to_owned();
    for (code, rest) in pieces.map(|piece| piece.split_at(2)) {
        query += &format!("{}{rest}", char::from(u8::from_str_radix(code, 16).unwrap()));
    }
    query.replace('+', " ")
}

#[test]
fn it_posts_a_query_with_or_without_a_date_and_saves_the_answer() {
    for (date, setting) in [(DATE, "[date:\"2021-03-04T00:00:00Z\"]"), ("latest", "")] {
        let Exchange { result, requests, map } = exchange(date, &[answer("200 OK", VILLAGE)]);
        assert_eq!((result, &*map), (Ok(()), VILLAGE));
        assert!(requests[0].starts_with("POST /api/interpreter "));
        assert!(requests[0].contains("agent: odtsim/"));
        let wanted = format!(
            "[out:xml][timeout:60]{setting};way[\"highway\"](2.5,1.5,4.5,3.5)->.roads;\
             (.roads;node(w.roads);rel(bw.roads)[\"type\"~\"^restriction\"];);out body;"
        );
        assert_eq!(query(&requests[0]), wanted);
    }
}

#[test]
fn a_redirect_keeps_the_query() {
    for status in [301, 302, 307, 308] {
        let Exchange { requests, map, .. } =
            exchange(DATE, &[redirect(status), answer("200 OK", VILLAGE)]);
        assert_eq!(map, VILLAGE);
        assert!(requests[1].starts_with("POST /new/interpreter "), "{status}");
        assert_eq!(query(&requests[1]), query(&requests[0]));
    }
    let see_other = exchange(DATE, &[redirect(303), answer("200 OK", VILLAGE)]);
    assert!(see_other.requests[1].starts_with("GET /new/interpreter ") && see_other.map == VILLAGE);
    assert_refused(exchange(DATE, &vec![redirect(307); 6]).result, "more than 5 times");
}

#[test]
fn a_redirect_may_be_relative_but_never_leaves_https() {
    let from = "https://localhost:1/api/interpreter".parse().unwrap();
    for (location, wanted) in [
        ("https://localhost:2/x", Some("https://localhost:2/x")),
        ("//localhost:2/x", Some("https://localhost:2/x")),
        ("other?to=https://x", Some("https://localhost:1/api/other?to=https://x")),
        ("?a=b", Some("https://localhost:1/api/interpreter?a=b")),
        ("http://localhost:2/x", None),
    ] {
        assert_eq!(redirected(&from, location).ok().map(|to| to.to_string()).as_deref(), wanted);
    }
}

#[test]
fn a_failure_is_named_and_keeps_the_earlier_map() {
    let page = "<?xml version=\"1.0\"?><!DOCTYPE html><html><body><p>The data is under ODbL.</p>\
        <p><strong style=\"color:#FF0000\">Error</strong>: runtime error: &quot;busy&quot;\n</p>";
    for (reply, words) in [
        (remark("Query timed out in \"query\" at line 1"), "Query timed out"),
        (remark("no museum files available on this instance"), "`--date latest`"),
        (answer("200 OK", &VILLAGE.replace("</osm>", "")), "cut short"),
        (answer("200 OK", "<html>Please sign in</html>"), "it says \"Please sign in\""),
        (answer("200 OK", page), r#"it says "Error: runtime error: \"busy\"""#),
        (answer("400 Bad Request", page), "HTTP 400; it says \"Error: runtime"),
        (answer("200 OK", "<osm></osm>"), "no car roads"),
        (answer("200 OK", VILLAGE)[..500].to_owned(), "cannot download"),
        (answer("429 Too Many Requests", ""), "too many requests"),
        (answer("504 Gateway Timeout", ""), "too busy"),
        // One second for the query, and one for the queue.
        (String::new(), "within 2 s"),
    ] {
        let Exchange { result, map, .. } = exchange(DATE, &[reply]);
        assert_refused(result, words);
        assert_eq!(map, EARLIER);
    }
}

#[test]
fn the_default_box_covers_the_district_and_its_margin() {
    let [west, south, east, north] = DISTRICT.widened(MARGIN_M).0;
    let bounds = crate::osm::Bounds(Download::default().bbox);
    assert!(bounds.contains(west, south) && bounds.contains(east, north));
}

#[test]
fn https_starts_a_tls_handshake() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}/", listener.local_addr().unwrap());
    let server = thread::spawn(move || {
        let mut record = [0; 2];
        listener.accept().unwrap().0.read_exact(&mut record).unwrap();
        record
    });
    assert_refused(download(&Download { url, ..Download::default() }), "cannot download");
    assert_eq!(server.join().unwrap(), [0x16, 0x03]);
}
