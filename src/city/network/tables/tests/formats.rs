//! GMNS, MATSim and FleetPy, and the formats that are only recognised.

use serde_json::json;

use super::{EDGES, GMNS, MATSIM, NODES, assert_refused, folder, with_edges};
use crate::network::LonLat;
use crate::spatial::metres_between;

#[test]
fn gmns_links_are_two_way_and_open_as_they_say() {
    let read = with_edges(GMNS, json!({})).unwrap();
    assert_eq!((read.edge("2", "1"), read.edge("1", "4")), (Some((655.0, 70.0)), None));
    assert_eq!(read.tables.edges.len(), 12);
    let walking = with_edges(GMNS, json!({"modes": ["Ｗalk"]})).unwrap();
    assert_eq!((walking.tables.edges.len(), walking.edge("1", "4")), (1, Some((1600.0, 160.0))));
    assert_refused(
        with_edges(&GMNS.replace("auto", "c"), json!({})),
        "its uses are \"c\", \"walk\"",
    );
    assert_refused(with_edges(&GMNS.replace("false", "maybe"), json!({})), "is not true or false");
}

#[test]
fn a_way_back_that_is_listed_is_not_added_again() {
    let edges = "u,v,oneway,length,time\n1,2,False,655,70\n2,1,False,655,75\n2,3,no,1850,190\n3,4,-1,1120,130\n";
    let read = with_edges(edges, json!({})).unwrap();
    assert_eq!((read.tables.edges.len(), read.edge("2", "1")), (5, Some((655.0, 75.0))));
    assert!(
        read.edge("3", "2").is_some()
            && read.edge("4", "3").is_some()
            && read.edge("3", "4").is_none()
    );
}

#[test]
fn gmns_takes_its_units_system_and_groups_from_the_files_beside_it() {
    let files = [
        ("nodes.csv", "node_id,x_coord,y_coord\n1,989791,212523\n2,992431,212523\n"),
        (
            "edges.csv",
            "from_node_id,to_node_id,length,free_speed,allowed_uses\n1,2,0.5,30,\"bike, motor\"\n",
        ),
        (
            "config.csv",
            "dataset_name,short_length,long_length,speed,crs\ntown,foot,mile,mph,2263\n",
        ),
        ("use_group.csv", "use_group,uses\nmotor,\"private, bus\"\nprivate,\"sov, hov2\"\n"),
    ];
    let read = folder(&files, json!({})).unwrap();
    assert_eq!((read.edge("1", "2"), read.files), (Some((804.7, 60.0)), 4));
    assert!(metres_between(read.tables.places[0], LonLat { lon: -73.98, lat: 40.75 }) < 1.0);
}

#[test]
fn stop_only_nodes_are_flagged() {
    let nodes = "node_index,is_stop_only,pos_x,pos_y\n1,True,0,0\n0,False,500,0\n";
    let files =
        [("nodes.csv", nodes), ("edges.csv", "from,to,time\n0,1,50\n"), ("crs.info", "local")];
    assert_eq!(folder(&files, json!({})).unwrap().tables.stop_only, [false, true]);
}

#[test]
fn a_matsim_network_keeps_its_car_links() {
    let read = folder(&[("matsim.xml", MATSIM)], json!({})).unwrap();
    assert_eq!(
        (read.edge("1", "2"), read.edge("2", "3")),
        (Some((650.0, 65.0)), Some((1850.0, 148.0)))
    );
    assert_eq!(read.edge("2", "1"), None);
    assert!(metres_between(read.tables.places[2], LonLat { lon: 4.401, lat: 45.4385 }) < 0.1);
    let nowhere =
        folder(&[("matsim.xml", MATSIM.replace("EPSG:2154", "Atlantis"))], json!({})).unwrap();
    assert_eq!(
        nowhere.tables.legend.crs.unwrap().place(808_349.7, 6_483_402.5),
        Some(nowhere.tables.places[0])
    );
}

#[test]
fn a_faulty_matsim_network_is_refused_with_its_line() {
    for (old, new, words) in [
        ("to=\"3\"", "to=\"9\"", "line 18: the link ends at \"9\""),
        ("12.5", "12,5", "line 18: the XML is cut short or damaged: freespeed=\"12,5\""),
        ("12.5", "0", "driven at 0 m/s"),
        ("node id=\"3\"", "node id=\"2\"", "two nodes have the id \"2\""),
        ("</network>", "", "ends before its last closing tag"),
        ("EPSG:2154", "GK4", "`network.crs`"),
    ] {
        assert_refused(folder(&[("matsim.xml", MATSIM.replace(old, new))], json!({})), words);
    }
}

#[test]
fn other_formats_are_named_with_a_way_forward() {
    for (content, words) in [
        (
            "<?xml version=\"1.0\"?>\n<net version=\"1.20\">\n<edge id=\"a\"/></net>",
            "netconvert -s",
        ),
        ("<graphml xmlns=\"g\"><graph/></graphml>", "is GraphML"),
        (
            "<NUMBER OF LINKS> 1\n<END OF METADATA>\n~\tinit_node\tterm_node\t;\n\t1\t9\t;\n",
            "a TNTP network",
        ),
        ("<osm version=\"0.6\"></osm>", "set `map.osm`"),
        ("{\"type\": \"FeatureCollection\", \"features\": []}", "ogr2ogr"),
        ("SQLite format 3\0", "GeoPackage"),
    ] {
        assert_refused(with_edges(content, json!({})), words);
        assert_refused(folder(&[("edges.net", content)], json!({})), words);
        assert_refused(folder(&[("matsim.xml", content)], json!({})), words);
    }
    assert_refused(with_edges(MATSIM, json!({})), "set `network.matsim` to it");
    assert_refused(folder(&[("edges.csv", EDGES)], json!({})), "only one of");
    assert_refused(folder(&[("matsim.csv", NODES)], json!({})), "not a MATSim network");
}
