//! The formats that get mistaken for text or for a table, each with a way forward.

use crate::error::{Error, Result};

const UNPACK: &str = "unpack it first";
const EXPORT: &str = "save the table as CSV or Parquet from the program that wrote it";
const PANDAS: &str = "read it with pandas, and save it with `to_parquet`";
const OGR: &str =
    "convert it with `ogr2ogr -f CSV -lco GEOMETRY=AS_WKT -t_srs EPSG:4326 table.csv FILE`";
const AS_MAP: &str = "name it in `map.osm`";

/// How a file begins, what it then is, and what to do.
const BINARY: [(&[u8], &str, &str); 18] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet", "unpack it, or save it as text"),
    (b"\xd0\xcf\x11\xe0", "an Office document", "save it as text"),
    (
        b"PAR1",
        "Parquet",
        "name it as a plain file where a table is wanted, neither packed nor piped",
    ),
    (b"\xfd7zXZ", "compressed with xz", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"ARROW1", "an Arrow (Feather) file", PANDAS),
    (b"ORC\x0a", "an ORC file", PANDAS),
    (b"\x80\x04\x95", "a Python pickle", PANDAS),
    (b"\x80\x05\x95", "a Python pickle", PANDAS),
    (b"<stata_dta>", "a Stata file", PANDAS),
    (b"$FL2", "an SPSS file", PANDAS),
    (b"Obj\x01", "an Avro file", EXPORT),
    (
        b"X\n\0\0\0",
        "an R object (.rds)",
        "in R, save it with `write.csv(readRDS(FILE), \"table.csv\")`",
    ),
    (
        b"\x89HDF",
        "HDF5, such as an OMX matrix",
        "save the matrix as CSV, with the zones' ids in its first row and column",
    ),
    (b"SQLite format", "an SQLite database or a GeoPackage", OGR),
    (
        b"\0\0\x27\x0a",
        "a shapefile",
        "name zones in `demand.zones`; convert points to CSV with ogr2ogr",
    ),
    (b"%PDF", "a PDF document", "get the table as CSV, Parquet or a spreadsheet"),
];

/// What the top of an XML file holds, what it then is, and what to do.
const XML: [(&str, &str, &str); 8] = [
    (
        "<routes",
        "a SUMO route file, whose places are SUMO's edges",
        "write a CSV file with each person's `depart` as `time`, and the junctions of its `from` and \
         `to` edges as coordinates or node ids; SUMO's sumolib and xml2csv.py give both",
    ),
    (
        "<vehicledefinitions",
        "MATSim's file of vehicle types",
        "name the DVRP file of the fleet, whose vehicles have a `start_link`",
    ),
    ("<graphml", "GraphML", "name it in `network.graphml`"),
    ("<events", "a MATSim events file", "use the output_trips.csv.gz of the same run"),
    ("<osm", "an OpenStreetMap file", AS_MAP),
    ("<gpx", "a GPX file", OGR),
    ("<kml", "a KML file", OGR),
    ("<html", "a web page", "download the data itself, not the page that shows it"),
];

fn refusal(what: &str, wanted: &str, remedy: &str) -> Error {
    Error::new(format!("the file is {what}, not {wanted}"), remedy)
}

pub(super) fn refuse_binary(bytes: &[u8]) -> Result<()> {
    if bytes.get(6..15) == Some(b"OSMHeader") {
        return Err(refusal("an OpenStreetMap file", "text", AS_MAP));
    }
    let found = BINARY.iter().find(|(magic, ..)| bytes.starts_with(magic));
    found.map_or(Ok(()), |(_, what, remedy)| Err(refusal(what, "text", remedy)))
}

/// Refuses text that is known to be no table.
pub(super) fn refuse_other_text(text: &str) -> Result<()> {
    let top: String = text.trim_start().chars().take(4000).flat_map(char::to_lowercase).collect();
    let opens_with = |starts: &[&str]| starts.iter().any(|start| top.starts_with(start));
    let is_json = top.starts_with(['{', '[']) && top[1..].trim_start().starts_with(['"', '{', '[']);
    let (what, remedy) = if opens_with(&["<number of "]) {
        ("a TNTP file", "save it as CSV, with a row for each link or for each pair of zones")
    } else if top.starts_with('<') && (top.contains("</") || opens_with(&["<?xml", "<!"])) {
        let known = XML.iter().find(|(tag, ..)| top.contains(tag));
        known.map_or(("XML", EXPORT), |&(_, what, remedy)| (what, remedy))
    } else if is_json && top.contains("\"feature") {
        ("GeoJSON", OGR)
    } else if is_json {
        ("JSON", PANDAS)
    } else if opens_with(&["$vision", "$v\n", "$v;", "$vm", "$vr", "$o\n", "$o;", "$or", "$om"]) {
        ("in one of Visum's formats", EXPORT)
    } else if opens_with(&["version https://git-lfs"]) {
        ("a Git LFS pointer", "fetch the file itself with `git lfs pull`")
    } else {
        return Ok(());
    };
    Err(refusal(what, "a table", remedy))
}
