//! Downloads from a mock Overpass server on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::{fs, thread};

use super::{VILLAGE, assert_refused};
use crate::error::Result;
use crate::osm::{DISTRICT, Download, MARGIN_M, download};

const EARLIER: &str = "the earlier map";

struct Exchange {
    result: Result<()>,
    request: String,
    /// The output file afterwards.
    map: String,
}

/// With no `answer`, the server stays silent until the client gives up.
fn exchange(answer: Option<String>) -> Exchange {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/api/interpreter", listener.local_addr().unwrap());
    let timeout_s = if answer.is_some() { 60 } else { 1 };
    let server = thread::spawn(move || {
        let mut client = BufReader::new(listener.accept().unwrap().0);
        let mut request = String::new();
        while client.read_line(&mut request).unwrap() > 2 {}
        let length = request.lines().find_map(|line| line.strip_prefix("content-length: "));
        let length = length.filter(|_| answer.is_some()).map_or(u64::MAX, |n| n.parse().unwrap());
        client.by_ref().take(length).read_to_string(&mut request).unwrap();
        client.get_mut().write_all(answer.unwrap_or_default().as_bytes()).unwrap();
        request
    });
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("map.osm");
    fs::write(&out, EARLIER).unwrap();
    let (date, bbox) = ("2021-03-04".to_owned(), [1.5, 2.5, 3.5, 4.5]);
    let result = download(&Download { url, date, bbox, timeout_s, out: out.clone() });
    Exchange { result, request: server.join().unwrap(), map: fs::read_to_string(out).unwrap() }
}

fn answer(status: &str, body: &str) -> Option<String> {
    Some(format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n{body}", body.len()))
}

#[test]
fn it_posts_a_dated_query_and_saves_the_answer() {
    let Exchange { result, request, map } = exchange(answer("200 OK", VILLAGE));
    assert_eq!((result, &*map), (Ok(()), VILLAGE));
    assert!(request.starts_with("POST /api/interpreter ") && request.contains("agent: odtsim/"));
    let mut pieces = request.split_once("\r\n\r\ndata=").unwrap().1.split('%');
    let mut query = pieces.next().unwrap().to_owned();
    for (code, rest) in pieces.map(|piece| piece.split_at(2)) {
        query += &format!("{}{rest}", char::from(u8::from_str_radix(code, 16).unwrap()));
    }
    assert_eq!(
        query.replace('+', " "),
        "[out:xml][timeout:60][date:\"2021-03-04T00:00:00Z\"];\
         way[\"highway\"](2.5,1.5,4.5,3.5);(._;>;);out body;"
    );
}

#[test]
fn a_failure_is_named_and_keeps_the_earlier_map() {
    let remark = "<remark> runtime error: Query timed out in \"query\" at line 1 </remark></osm>";
    for (reply, words) in [
        (answer("200 OK", &VILLAGE.replace("</osm>", remark)), "Query timed out"),
        (answer("200 OK", &VILLAGE.replace("</osm>", "")), "cut short"),
        (answer("200 OK", "<html>Please sign in</html>"), "not an OpenStreetMap file"),
        (answer("200 OK", "<osm></osm>"), "no car roads"),
        (answer("200 OK", VILLAGE).map(|whole| whole[..500].to_owned()), "cannot download"),
        (answer("429 Too Many Requests", ""), "too many requests"),
        (answer("504 Gateway Timeout", ""), "too busy"),
        (None, "within 1 s"),
    ] {
        let Exchange { result, map, .. } = exchange(reply);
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
