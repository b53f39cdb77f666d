//! Every form of one map gives the same roads, and every damaged form gives a message.

use std::io::Write;

use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};
use prost::Message;
use prost::bytes::Bytes;

use super::{VILLAGE, assert_refused, read};
use crate::osm::collect::extract;
use crate::osm::messages::{
    Blob, BlobHeader, Block, DenseNodes, Group, HeaderBlock, Node, Payload, Strings, Way,
};
use crate::osm::{Bounds, Filter};

/// One road through three nodes. The functions below write the same as PBF.
const ROAD: &str = r#"<osm><node id="-7" lon="-8.5" lat="41"/><node id="2" lon="-8.4" lat="41.1"/>
    <node id="5" lon="-8.3" lat="41.1"/><way id="-1"><nd ref="-7"/><nd ref="2"/><nd ref="5"/>
    <tag k="highway" v="primary"/></way></osm>"#;
const IDS: [i64; 3] = [-7, 9, 3];
const LONS: [i64; 3] = [-85_000_000, 1_000_000, 1_000_000];
const LATS: [i64; 3] = [410_000_000, 1_000_000, 0];

fn block(group: Group) -> Block {
    let all = ["", "highway", "primary"].map(Bytes::from).to_vec();
    Block { strings: Some(Strings { all }), groups: vec![group], ..Block::default() }
}

fn dense_nodes() -> Block {
    let dense = DenseNodes { ids: IDS.to_vec(), lons: LONS.to_vec(), lats: LATS.to_vec() };
    block(Group { dense: Some(dense), ..Group::default() })
}

fn way(change: impl Fn(&mut Way)) -> Block {
    let mut way =
        Way { id: -1, keys: vec![1], values: vec![2], nodes: IDS.to_vec(), ..Way::default() };
    change(&mut way);
    block(Group { ways: vec![way.encode_to_vec().into()], ..Group::default() })
}

fn raw(bytes: Vec<u8>) -> Payload {
    Payload::Raw(bytes.into())
}

fn zlib(bytes: Vec<u8>) -> Payload {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&bytes).unwrap();
    Payload::Zlib(encoder.finish().unwrap().into())
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn frame(kind: &str, payload: Payload) -> Vec<u8> {
    let blob = Blob { payload: Some(payload) }.encode_to_vec();
    let header = BlobHeader { kind: kind.to_owned(), size: blob.len() as i32 }.encode_to_vec();
    [&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat()
}

fn header(feature: &str) -> Vec<u8> {
    let header = HeaderBlock { required_features: vec![feature.to_owned()] };
    frame("OSMHeader", raw(header.encode_to_vec()))
}

fn pbf(blocks: &[Block], pack: impl Fn(Vec<u8>) -> Payload) -> Vec<u8> {
    let data = blocks.iter().flat_map(|block| frame("OSMData", pack(block.encode_to_vec())));
    header("DenseNodes").into_iter().chain(data).collect()
}

#[test]
fn every_form_of_pbf_equals_the_xml() {
    let wanted = read(ROAD).unwrap();
    assert_eq!(wanted.roads[0].nodes, [Some(0), Some(1), Some(2)]);
    assert_eq!((wanted.nodes[0].1.lon(), wanted.nodes[1].1.lat()), (-8.5, 41.1));
    let nodes = [(-7, 0, 0), (2, 1, 1), (5, 2, 1)].map(|(id, lon, lat)| Node { id, lon, lat });
    let shifted = Block {
        granularity: Some(100_000_000),
        lon_offset: -8_500_000_000,
        lat_offset: 41_000_000_000,
        ..block(Group { nodes: nodes.into(), ..Group::default() })
    };
    let sorted = [dense_nodes(), way(|_| ())];
    for (name, bytes) in [
        ("raw", pbf(&sorted, raw)),
        ("zlib", pbf(&sorted, zlib)),
        ("zstd", pbf(&sorted, |bytes| Payload::Zstd(zstd(&bytes).into()))),
        ("gzipped whole", gzip(&pbf(&sorted, zlib))),
        ("joined to itself", pbf(&sorted, zlib).repeat(20)),
        ("ways first", pbf(&[way(|_| ()), dense_nodes()], zlib)),
        ("plain nodes with offsets", pbf(&[shifted, way(|_| ())], zlib)),
        ("locations on ways", pbf(&[way(|w| (w.lons, w.lats) = (LONS.into(), LATS.into()))], zlib)),
    ] {
        assert_eq!(read(bytes).as_ref(), Ok(&wanted), "{name}");
    }
}

#[test]
fn every_form_of_xml_gives_the_same_roads() {
    let wanted = read(VILLAGE).unwrap();
    assert_eq!(wanted.roads[2].rules.name, "Quai <Ouest> & Cie");
    let (first, second) = VILLAGE.as_bytes().split_at(900);
    let latin = VILLAGE.replace("UTF-8", "ISO-8859-1");
    let marked = format!("\u{feff}{VILLAGE}");
    let deleted = r#"<way id="50" action="delete"><tag k="highway" v="primary"/></way></osm>"#;
    for (name, bytes) in [
        ("gzip in two members", [gzip(first), gzip(second)].concat()),
        ("bzip2 in two streams", [bzip2(first), bzip2(second)].concat()),
        ("zstd", zstd(VILLAGE.as_bytes())),
        ("UTF-16", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("byte-order mark", marked.into_bytes()),
        ("Latin-1", encoding_rs::WINDOWS_1252.encode(&latin).0.into_owned()),
        ("edited in JOSM", VILLAGE.replace("</osm>", deleted).into_bytes()),
    ] {
        assert_eq!(read(bytes).as_ref(), Ok(&wanted), "{name}");
    }
    let on_ways = r#"<osm><way id="-1"><nd ref="-7" lon="-8.5" lat="41"/>
        <nd ref="2" lon="-8.4" lat="41.1"/><nd ref="5" lon="-8.3" lat="41.1"/>
        <tag k="highway" v="primary"/></way></osm>"#;
    assert_eq!(read(on_ways), read(ROAD));
}

#[test]
fn only_the_window_is_kept() {
    let window = Some(Bounds([10.0015, 0.001, 10.004, 0.003]));
    let kept = extract(|| Ok(VILLAGE.as_bytes()), &Filter { window, ..Filter::default() }).unwrap();
    assert_eq!(kept.nodes.iter().map(|node| node.0).collect::<Vec<_>>(), [6, 7]);
    assert_eq!(kept.roads[0].nodes, [None, None, Some(0)]);
    assert_eq!((kept.roads.len(), kept.excluded.values().sum::<usize>()), (3, 1));
}

#[test]
fn what_is_not_supported_is_named_with_its_remedy() {
    let lz4 = pbf(&[dense_nodes()], |bytes| Payload::Lz4(bytes.into()));
    let moved = ROAD.replace("<way", r#"<node id="2" lon="0" lat="0"/><way"#);
    for (bytes, words) in [
        (lz4, "lz4, which odtsim does not read\n  fix: convert it with `osmium cat"),
        (header("HistoricalInformation"), "osmium time-filter"),
        (header("Teleports"), "\"Teleports\""),
        (moved.into(), "node 2 has two versions"),
        (ROAD.replace(r#"id="5""#, r#"id="5" visible="false""#).into(), "history file"),
        (ROAD.replace("osm>", "osmChange>").into(), "osmium apply-changes"),
        (ROAD.replace("41.1", "91").into(), "not on the globe"),
        (ROAD.replace("41.1", "41,1").into(), "\"41,1\" is not a number"),
        ("<!DOCTYPE html><html></html>".into(), "<html>"),
        (b"\xff\xe0\x04o5m2".into(), "o5m"),
        (b"PK\x03\x04".into(), "unzip"),
        (Vec::new(), "empty"),
    ] {
        assert_refused(read(bytes), words);
    }
}

#[test]
fn impossible_sizes_and_indexes_are_refused() {
    let endless = format!("<osm><node id=\"{}", "1".repeat(2 << 20));
    for (bytes, words) in [
        ([header("DenseNodes"), vec![0x7f; 4]].concat(), "where PBF allows 65536"),
        ([header("DenseNodes"), vec![0xff; 4]].concat(), "claims -1 bytes"),
        (pbf(&[dense_nodes()], |_| Payload::Zstd(zstd(&vec![0; 33 << 20]).into())), "32 MiB"),
        (pbf(&[way(|way| way.values = vec![3])], raw), "a tag with no text"),
        (pbf(&[way(|way| way.lats = vec![1])], raw), "differ in length"),
        (endless.into(), "over 1 MiB"),
        (format!("<osm>{}", "<a>".repeat(100)).into(), "nest too deeply"),
    ] {
        assert_refused(read(bytes), words);
    }
}

#[test]
fn a_file_cut_anywhere_gives_no_roads() {
    let xml = ROAD.as_bytes();
    for whole in
        [pbf(&[dense_nodes(), way(|_| ())], zlib), xml.into(), gzip(xml), bzip2(xml), zstd(xml)]
    {
        // PBF has no end mark, so a cut between two blocks leaves a valid, smaller file.
        let valid: Vec<_> = (0..whole.len()).filter_map(|end| read(&whole[..end]).ok()).collect();
        assert!(valid.len() <= 2 && valid.iter().all(|extract| extract.roads.is_empty()));
    }
}

#[test]
fn a_flipped_bit_never_panics_and_checksums_catch_it() {
    let blocks = [dense_nodes(), way(|_| ())];
    let wanted = read(ROAD).unwrap();
    for (whole, checked) in [
        (pbf(&blocks, raw), false),
        (ROAD.into(), false),
        (pbf(&blocks, zlib), true),
        (gzip(ROAD.as_bytes()), true),
    ] {
        for bit in 0..whole.len() * 8 {
            let mut bytes = whole.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            let misread = read(bytes).is_ok_and(|extract| extract != wanted);
            assert!(!(checked && misread), "bit {bit}");
        }
    }
}
