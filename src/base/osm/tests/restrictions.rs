//! Turn restrictions to forbidden runs of nodes, on this map:
//!
//! ```text
//!       2       6
//!       |       |
//! 1 --- 0 - 3 - 4 - 7 - 8      Way 10 × a + b runs from node a to node b.
//!       |                      Way 4 runs from 0 through 3 to 4.
//!       5
//! ```

use super::{CAR, PLAIN, TAXI, read_with, xml_tags, xml_way};
use crate::osm::{Bounds, Extract, Filter};

const PLACES: [(i32, i32); 9] =
    [(0, 0), (-1, 0), (0, 1), (1, 0), (2, 0), (0, -1), (2, 1), (3, 0), (4, 0)];
const STRAIGHT_ON: &str = "from=10 node=0 to=4";

/// Each relation is its members, where `node` is a via node, and its tags.
fn map(filter: &Filter, relations: &[(&str, &str)]) -> Extract {
    let mut xml = "<osm>".to_owned();
    for (id, (x, y)) in PLACES.iter().enumerate() {
        xml += &format!(r#"<node id="{id}" lon="{x}" lat="{y}"/>"#);
    }
    xml += &xml_way(4, &[0, 3, 4], "");
    for id in [10, 20, 47, 50, 64, 87] {
        xml += &xml_way(id, &[id / 10, id % 10], if id == 64 { "oneway=yes" } else { "" });
    }
    // These lie over the others, so they add no neighbours.
    xml += &xml_way(90, &[2, 0, 5], "");
    xml += &xml_way(91, &[0, 5], "highway=footway");
    for (id, (members, tags)) in relations.iter().enumerate() {
        xml += &format!(r#"<relation id="{id}">"#);
        for (role, id) in super::pairs(members) {
            let (kind, role) = if role == "node" { ("node", "via") } else { ("way", role) };
            xml += &format!(r#"<member type="{kind}" ref="{id}" role="{role}"/>"#);
        }
        xml += &(xml_tags(&format!("{tags} type=restriction")) + "</relation>");
    }
    read_with(xml + "</osm>", filter).unwrap()
}

/// Each run as the digits of its nodes.
fn forbidden(filter: &Filter, relations: &[(&str, &str)]) -> String {
    let digits = |run: &Vec<u32>| run.iter().map(u32::to_string).collect::<String>();
    map(filter, relations).forbidden.iter().map(digits).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_kind_of_restriction_forbids_its_turns() {
    for (members, sign, wanted) in [
        (STRAIGHT_ON, "no_straight_on", "103"),
        (STRAIGHT_ON, "only_straight_on", "101 102 105"),
        ("from=10 node=0 to=10", "no_u_turn", "101"),
        ("from=10 from=20 node=0 to=4", "no_entry", "103 203"),
        ("from=10 node=0 to=20 to=50", "no_exit", "102 105"),
        ("from=10 via=4 to=47", "no_straight_on", "10347"),
        ("from=64 via=4 to=50", "no_u_turn", "64305"),
        ("to=10 via=4 via=47 from=87", "no_straight_on", "874301"),
        ("from=10 via=4 to=47", "only_straight_on", "101 102 1030 10343 10346 105"),
        // Way 90 runs through the junction, and the sign tells which side is meant.
        ("from=10 node=0 to=90", "no_left_turn", "102"),
        ("from=90 node=0 to=4", "no_right_turn", "503"),
    ] {
        let tags = format!("restriction={sign}");
        assert_eq!(forbidden(&CAR, &[(members, &tags)]), wanted, "{members} {sign}");
        assert_eq!(forbidden(&PLAIN, &[(members, &tags)]), "");
    }
}

#[test]
fn two_prescribed_turns_from_one_street_are_both_allowed() {
    let left = ("from=10 node=0 to=20", "restriction=only_left_turn");
    assert_eq!(forbidden(&CAR, &[left, (STRAIGHT_ON, "restriction=only_straight_on")]), "101 105");
}

#[test]
fn a_restriction_binds_the_vehicles_that_it_names() {
    for (tags, wanted) in [
        ("restriction=no_straight_on except=bicycle;bus", [true, true]),
        ("restriction=no_straight_on except=bicycle;psv", [true, false]),
        ("restriction=no_straight_on except=taxi", [true, false]),
        ("restriction=no_straight_on except=motorcar", [false, false]),
        ("restriction:motorcar=no_straight_on", [true, true]),
        ("restriction:motor_vehicle=no_straight_on except=psv", [true, false]),
        ("restriction:taxi=no_straight_on", [false, true]),
        ("restriction:hgv=no_straight_on", [false, false]),
        ("restriction=no_straight_on restriction:psv=none", [true, false]),
        ("type=restriction:motorcar restriction=no_straight_on", [true, true]),
        ("type=restriction:hgv restriction=no_straight_on", [false, false]),
        ("restriction=no_straight_on restriction:conditional=none@Su", [true, true]),
        ("type=route restriction=no_straight_on", [false, false]),
    ] {
        let binds = [CAR, TAXI].map(|filter| forbidden(&filter, &[(STRAIGHT_ON, tags)]) == "103");
        assert_eq!(binds, wanted, "{tags}");
    }
}

#[test]
fn what_is_not_applied_is_counted_by_cause() {
    let only = "restriction=only_straight_on";
    for (members, tags, cause) in [
        ("from=10 node=0", only, "broken"),
        ("from=10 to=4", only, "broken"),
        ("from=10 node=4 to=47", only, "broken"),
        ("from=10 node=0 node=4 to=47", only, "broken"),
        ("from=10 via=4 via=87 to=47", only, "broken"),
        ("from=10 node=0 to=10", only, "broken"),
        ("from=90 node=0 to=90", only, "broken"),
        (STRAIGHT_ON, "restriction=give_way", "broken"),
        (STRAIGHT_ON, "", "broken"),
        ("from=10 node=0 to=99", only, "missing"),
        ("from=10 node=0 to=91", only, "not driven"),
        ("from=4 node=4 to=64", only, "not driven"),
        (STRAIGHT_ON, "restriction:conditional=no_straight_on@Mo-Fr", "conditional"),
        (STRAIGHT_ON, "restriction=no_right_turn_on_red", "conditional"),
        (STRAIGHT_ON, "restriction:hgv=no_straight_on", "other vehicles"),
    ] {
        let map = map(&CAR, &[(members, tags)]);
        let skipped: Vec<_> = map.skipped_restrictions.into_iter().collect();
        assert!(
            matches!(skipped[..], [(found, 1)] if found.contains(cause)),
            "{members}: {skipped:?}"
        );
        assert_eq!((map.restrictions, map.forbidden.len()), (0, 0));
    }
}

#[test]
fn a_restriction_beyond_the_window_is_not_kept() {
    let west = Filter { window: Some(Bounds([-1.5, -1.5, 1.5, 1.5])), ..CAR };
    let sign = "restriction=no_straight_on";
    let map = map(&west, &[(STRAIGHT_ON, sign), ("from=47 node=7 to=87", sign)]);
    assert_eq!((map.restrictions, map.skipped_restrictions.len()), (1, 0));
}
