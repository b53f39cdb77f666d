//! Every form of one map gives the same roads.

use osmpbfreader::fileformat::Blob;
use osmpbfreader::osmformat::{Node, PrimitiveBlock, PrimitiveGroup};

use super::writing::{
    ROAD, add_locations, block, bzip2, dense_nodes, frame, gzip, header, lz4, pbf, raw, relation,
    sorted, way, zlib, zstd, zstd_blob,
};
use super::{CAR, PLAIN, VILLAGE, assert_refused, read, read_with};
use crate::osm::collect::extract;
use crate::osm::{Barrier, Bounds, Filter};

#[test]
fn every_form_of_pbf_equals_the_xml() {
    let wanted = read(ROAD).unwrap();
    assert_eq!(wanted.roads[0].nodes, [Some(0), Some(1), Some(2)]);
    assert_eq!((wanted.nodes[0].1.lon(), wanted.nodes[1].1.lat()), (-8.5, 41.1));
    assert_eq!(wanted.barriers, [Barrier { node: 1, destination_only: false }]);
    assert_eq!(wanted.forbidden, [[1, 2, 1]]);
    let node =
        |(id, lon, lat)| Node { id: Some(id), lon: Some(lon), lat: Some(lat), ..Node::new() };
    let mut nodes = [(-7, 0, 0), (2, 1, 1), (5, 2, 1)].map(node);
    (nodes[1].keys, nodes[1].vals) = (vec![3], vec![4]);
    let shifted = PrimitiveBlock {
        granularity: Some(100_000_000),
        lon_offset: Some(-8_500_000_000),
        lat_offset: Some(41_000_000_000),
        ..block(PrimitiveGroup { nodes: nodes.into(), ..Default::default() })
    };
    let index = frame("Index", &raw(vec![1, 2, 3]));
    let everywhere = Filter { window: Some(Bounds([-9.0, 40.0, -8.0, 42.0])), ..CAR };
    for (name, bytes) in [
        ("raw", pbf(&sorted(), raw)),
        ("zlib", pbf(&sorted(), zlib)),
        ("lz4", pbf(&sorted(), lz4)),
        ("zstd", pbf(&sorted(), zstd_blob)),
        ("gzipped whole", gzip(&pbf(&sorted(), zlib))),
        ("joined to itself", pbf(&sorted(), zlib).repeat(20)),
        ("in reverse", pbf(&[relation(), way(|_| ()), dense_nodes()], zlib)),
        ("plain nodes with offsets", pbf(&[shifted, way(|_| ()), relation()], zlib)),
        ("between unknown blocks", [index.clone(), pbf(&sorted(), zlib), index].concat()),
    ] {
        assert_eq!(read(&bytes).as_ref(), Ok(&wanted), "{name}");
        assert_eq!(read_with(&bytes, &everywhere).as_ref(), Ok(&wanted), "{name}");
    }
    let on_ways = read(pbf(&[way(|way| add_locations(way, 3)), relation()], zlib)).unwrap();
    assert_eq!((on_ways.nodes, on_ways.forbidden), (wanted.nodes, wanted.forbidden));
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
    assert_eq!(read_with(on_ways, &PLAIN), read_with(ROAD, &PLAIN));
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
    let lzma = pbf(&[dense_nodes()], |bytes| Blob { lzma_data: Some(bytes), ..Blob::new() });
    let moved = ROAD.replace("<way", r#"<node id="2" lon="0" lat="0"/><way"#);
    for (bytes, words) in [
        (lzma, "lzma, which odtsim does not read\n  fix: convert it with `osmium cat"),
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
