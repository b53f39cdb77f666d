//! Extracts of two dates, joined in any order, give the later map.

use super::{CAR, read_with, xml_way};
use crate::osm::{Bounds, Filter};

/// The same elements at two dates. In between, a node moves, one leaves the window, a bollard goes,
/// a street becomes a canal, another gets a limit, and a restriction is lifted.
fn elements(version: u32) -> Vec<String> {
    let by_date = |old: &'static str, new| if version == 1 { old } else { new };
    let node = |id, lon, tags| format!(r#"<node id="{id}" lon="{lon}" lat="0">{tags}</node>"#);
    let members = r#"<member type="way" ref="1" role="from"/><member type="node" ref="1" role="via"/>
        <member type="way" ref="1" role="to"/><tag k="restriction" v="no_u_turn"/>"#;
    let kind = by_date("restriction", "was_restriction");
    let all = [
        node(1, by_date("0.1", "0.15"), ""),
        node(2, "0.2", by_date(r#"<tag k="barrier" v="bollard"/>"#, "")),
        node(3, by_date("0.3", "5"), ""),
        xml_way(1, &[1, 2, 3], by_date("", "maxspeed=70")),
        xml_way(2, &[1, 3], "").replace("highway", by_date("highway", "waterway")),
        format!(r#"<relation id="1">{members}<tag k="type" v="{kind}"/></relation>"#),
    ];
    all.map(|xml| xml.replacen(" id=", &format!(r#" version="{version}" id="#), 1)).into()
}

#[test]
fn the_newest_version_of_each_element_counts() {
    let filter = Filter { window: Some(Bounds([0.0, -1.0, 1.0, 1.0])), ..CAR };
    let read =
        |elements: &[String]| read_with(format!("<osm>{}</osm>", elements.concat()), &filter);
    let (old, new) = (elements(1), elements(2));
    let (before, after) = (read(&old).unwrap(), read(&new).unwrap());
    assert_eq!((before.roads.len(), before.barriers.len(), before.restrictions), (2, 1, 1));
    assert_eq!((after.roads.len(), after.barriers.len(), after.restrictions), (1, 0, 0));
    let merged: Vec<_> = old.iter().zip(&new).map(|(old, new)| format!("{old}{new}")).collect();
    for joined in [merged, [&old[..], &new].concat(), [&new[..], &old].concat()] {
        assert_eq!(read(&joined).as_ref(), Ok(&after));
    }
}
