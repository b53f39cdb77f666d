//! Every damaged form of a map gives a message.

use osmpbfreader::fileformat::Blob;
use proptest::collection::vec;
use proptest::prelude::{ProptestConfig, any, prop_assert, proptest};
use proptest::sample::Index;

use super::writing::{
    ROAD, add_locations, bzip2, dense_nodes, frame, gzip, header, lz4, pbf, raw, sorted, way, zlib,
    zstd, zstd_blob,
};
use super::{assert_refused, read};

#[test]
fn impossible_sizes_and_indexes_are_refused() {
    let endless = format!("<osm><node id=\"{}", "1".repeat(2 << 20));
    let claiming = |size| pbf(&sorted(), |bytes| Blob { raw_size: Some(size), ..lz4(bytes) });
    for (bytes, words) in [
        ([header("DenseNodes"), vec![0x7f; 4]].concat(), "where PBF allows 65536"),
        ([header("DenseNodes"), vec![0xff; 4]].concat(), "claims -1 bytes"),
        (pbf(&[dense_nodes()], |_| zstd_blob(vec![0; 33 << 20])), "32 MiB"),
        (claiming(i32::MAX), "where PBF allows 33554432"),
        (claiming(9000), "shorter than it claims"),
        (pbf(&[way(|way| way.vals = vec![99])], raw), "a tag with no text"),
        (pbf(&[way(|way| add_locations(way, 1))], raw), "differ in length"),
        (frame("OSMData", &raw(Vec::new())), "header block"),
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
fn checksums_catch_any_flipped_bit() {
    let wanted = read(ROAD).unwrap();
    for whole in [pbf(&sorted(), zlib), gzip(ROAD.as_bytes())] {
        for bit in 0..whole.len() * 8 {
            let mut bytes = whole.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert!(read(bytes).ok().is_none_or(|extract| extract == wanted), "bit {bit}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, failure_persistence: None, ..Default::default() })]

    /// Each edit replaces up to two bytes by up to two others.
    #[test]
    fn damaged_bytes_give_a_message_or_a_sound_map(
        form in 0..4_usize,
        edits in vec((any::<Index>(), 0..3_usize, vec(any::<u8>(), 0..3)), 1..4),
    ) {
        let damage = |mut bytes: Vec<u8>| {
            for (place, count, new) in &edits {
                let start = place.index(bytes.len() - count);
                bytes.splice(start..start + count, new.iter().copied());
            }
            bytes
        };
        let bytes = match form {
            0 => damage(ROAD.into()),
            1 => damage(pbf(&sorted(), raw)),
            2 => damage(pbf(&sorted(), lz4)),
            _ => pbf(&sorted(), |block| zlib(damage(block))),
        };
        if let Ok(map) = read(bytes) {
            let on_roads = map.roads.iter().flat_map(|road| road.nodes.iter().flatten());
            let mut named = on_roads.chain(map.forbidden.iter().flatten());
            prop_assert!(named.all(|&node| (node as usize) < map.nodes.len()));
        }
    }
}
