//! Writes one small map as PBF, and compresses files.

use std::io::Write;

use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};
use osmpbfreader::fileformat::{Blob, BlobHeader};
use osmpbfreader::osmformat::relation::MemberType::{NODE, WAY};
use osmpbfreader::osmformat::{
    DenseNodes, HeaderBlock, PrimitiveBlock, PrimitiveGroup, Relation, StringTable, Way,
};
use protobuf::{CodedOutputStream, Message};

/// One road through three nodes, with a bollard on the second and no U-turn at the third. The
/// functions below write the same as PBF.
pub(super) const ROAD: &str = r#"<osm><node id="-7" lon="-8.5" lat="41"/>
    <node id="2" lon="-8.4" lat="41.1"><tag k="barrier" v="bollard"/></node>
    <node id="5" lon="-8.3" lat="41.1"/><way id="-1"><nd ref="-7"/><nd ref="2"/><nd ref="5"/>
    <tag k="highway" v="primary"/></way><relation id="4"><member type="way" ref="-1" role="from"/>
    <member type="node" ref="5" role="via"/><member type="way" ref="-1" role="to"/>
    <tag k="type" v="restriction"/><tag k="restriction" v="no_u_turn"/></relation></osm>"#;
const STRINGS: &str = " highway primary barrier bollard type restriction no_u_turn from via to";
const IDS: [i64; 3] = [-7, 9, 3];
const LONS: [i64; 3] = [-85_000_000, 1_000_000, 1_000_000];
const LATS: [i64; 3] = [410_000_000, 1_000_000, 0];

pub(super) fn block(group: PrimitiveGroup) -> PrimitiveBlock {
    let strings =
        StringTable { s: STRINGS.split(' ').map(Vec::from).collect(), ..Default::default() };
    PrimitiveBlock {
        stringtable: Some(strings).into(),
        primitivegroup: vec![group],
        ..Default::default()
    }
}

pub(super) fn dense_nodes() -> PrimitiveBlock {
    let (id, lon, lat, keys_vals) = (IDS.into(), LONS.into(), LATS.into(), vec![0, 3, 4, 0, 0]);
    let dense = DenseNodes { id, lon, lat, keys_vals, ..Default::default() };
    block(PrimitiveGroup { dense: Some(dense).into(), ..Default::default() })
}

pub(super) fn way(change: impl Fn(&mut Way)) -> PrimitiveBlock {
    let mut way =
        Way { id: Some(-1), keys: vec![1], vals: vec![2], refs: IDS.into(), ..Way::new() };
    change(&mut way);
    block(PrimitiveGroup { ways: vec![way], ..Default::default() })
}

/// Stores the locations of the first `count` nodes on the way.
pub(super) fn add_locations(way: &mut Way, count: usize) {
    for (field, numbers) in [(9, LATS), (10, LONS)] {
        let mut bytes = Vec::new();
        let mut output = CodedOutputStream::vec(&mut bytes);
        output.write_repeated_packed_sint64_no_tag(&numbers[..count]).unwrap();
        output.flush().unwrap();
        drop(output);
        way.mut_unknown_fields().add_length_delimited(field, bytes);
    }
}

pub(super) fn relation() -> PrimitiveBlock {
    let relation = Relation {
        id: Some(4),
        keys: vec![5, 6],
        vals: vec![6, 7],
        roles_sid: vec![8, 9, 10],
        memids: vec![-1, 6, -6],
        types: vec![WAY.into(), NODE.into(), WAY.into()],
        ..Default::default()
    };
    block(PrimitiveGroup { relations: vec![relation], ..Default::default() })
}

pub(super) fn sorted() -> [PrimitiveBlock; 3] {
    [dense_nodes(), way(|_| ()), relation()]
}

pub(super) fn raw(bytes: Vec<u8>) -> Blob {
    Blob { raw: Some(bytes), ..Blob::new() }
}

pub(super) fn zlib(bytes: Vec<u8>) -> Blob {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&bytes).unwrap();
    Blob { zlib_data: Some(encoder.finish().unwrap()), ..Blob::new() }
}

pub(super) fn lz4(bytes: Vec<u8>) -> Blob {
    let mut blob = Blob { raw_size: Some(bytes.len() as i32), ..Blob::new() };
    blob.mut_unknown_fields().add_length_delimited(6, lz4_flex::block::compress(&bytes));
    blob
}

pub(super) fn zstd_blob(bytes: Vec<u8>) -> Blob {
    let mut blob = Blob::new();
    blob.mut_unknown_fields().add_length_delimited(7, zstd(&bytes));
    blob
}

pub(super) fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(super) fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(super) fn frame(kind: &str, blob: &Blob) -> Vec<u8> {
    let blob = blob.write_to_bytes().unwrap();
    let (type_, datasize) = (Some(kind.to_owned()), Some(blob.len() as i32));
    let header = BlobHeader { type_, datasize, ..Default::default() }.write_to_bytes().unwrap();
    [&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat()
}

pub(super) fn header(feature: &str) -> Vec<u8> {
    let header = HeaderBlock { required_features: vec![feature.to_owned()], ..Default::default() };
    frame("OSMHeader", &raw(header.write_to_bytes().unwrap()))
}

pub(super) fn pbf(blocks: &[PrimitiveBlock], pack: impl Fn(Vec<u8>) -> Blob) -> Vec<u8> {
    let framed = |block: &PrimitiveBlock| frame("OSMData", &pack(block.write_to_bytes().unwrap()));
    header("DenseNodes").into_iter().chain(blocks.iter().flat_map(framed)).collect()
}
