//! Tests of coordinate systems, points and shapes. The expected places come from PROJ 9.5.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use geo::{Coord, Intersects};
use proptest::prelude::*;
use proptest::sample::Index;
use shapefile::dbase::{FieldValue, Record, TableWriterBuilder};
use shapefile::{Point, PolygonRing, ShapeWriter, Writer};
use zip::write::{SimpleFileOptions, ZipWriter};

use super::shapes::Shapes;
use super::{Crs, LonLat, metres_between, point_from_text, read_shapes};
use crate::error::Result;

/// For each of some systems: its code, a place in it and in WGS 84, and ESRI's well-known text.
const SYSTEMS: &str = include_str!("../../../tests/fixtures/spatial/systems.tsv");
const POINT_WKB: &str = "0101000000000000000000F83F00000000000004C0";
const SQUARE: &str = r#"{"type": "Feature", "id": 7, "properties": {"code": 12.0, "name": null},
    "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2263"}},
    "geometry": {"type": "polygon", "coordinates":
        [[[989700, 212400], [989900, 212400], [989900, 212600], [989700, 212600]]]}}"#;
/// At 989,791, 212,523 in EPSG:2263.
const MIDTOWN: Coord = Coord { x: -73.98, y: 40.75 };

fn systems() -> impl Iterator<Item = Vec<&'static str>> {
    SYSTEMS.lines().skip(1).map(|line| line.split('\t').collect())
}

fn long_island_prj() -> &'static str {
    systems().next().unwrap()[5]
}

fn refusal<T>(result: Result<T>) -> String {
    result.err().map(|error| error.to_string()).unwrap_or_default()
}

#[test]
fn projections_agree_with_proj() {
    for (crs, x, y, lon, lat) in [
        ("EPSG:32632", 700_000.0, 5_330_000.0, 11.68600324, 48.09185787),
        ("epsg:32756", 334_000.0, 6_252_000.0, 151.20551469, -33.85926170),
        ("25830", 440_000.0, 4_474_000.0, -3.70719912, 40.41446049),
        ("urn:ogc:def:crs:EPSG::26918", 585_000.0, 4_511_000.0, -73.99318645, 40.74556081),
        ("+init=epsg:3857", -958_000.0, 5_034_000.0, -8.60586042, 41.14667281),
        ("EPSG:25833", -32_254.0, 6_734_075.0, 5.31999256, 60.39000026),
        ("+proj=utm +zone=33 +ellps=GRS80", -32_254.0, 6_734_075.0, 5.31999256, 60.39000026),
    ] {
        let place = Crs::parse(crs).unwrap().place(x, y).unwrap();
        assert!(metres_between(place, LonLat { lon, lat }) < 0.002, "{crs} {place:?}");
    }
}

/// PROJ may choose another published shift for an old datum, a metre or two from ours.
#[test]
fn codes_and_prj_files_give_the_same_places_as_proj() {
    for row in systems() {
        let [x, y, lon, lat] = [1, 2, 3, 4].map(|index| row[index].parse().unwrap());
        for definition in [row[0], row[5]] {
            let crs = Crs::parse(definition).unwrap();
            let off = metres_between(crs.place(x, y).unwrap(), LonLat { lon, lat });
            assert!(off < 3.0 && !crs.to_string().contains("no shift"), "{crs}: {off} m");
        }
    }
}

#[test]
fn a_system_says_its_unit_and_whether_its_datum_is_unknown() {
    let described = |text| Crs::parse(text).unwrap().to_string();
    assert_eq!(described("2263"), "EPSG:2263, in feet");
    assert_eq!(described("OGC:CRS84"), "WGS 84, in degrees");
    assert_eq!(
        described(r#"PROJCRS["x",BASEGEOGCRS["y"],ID["EPSG",2154]]"#),
        "EPSG:2154, in metres"
    );
    assert!(described("EPSG:2000").contains("no shift to WGS 84 is known"));
}

#[test]
fn degrees_stay_as_they_are_and_nonsense_is_no_place() {
    for code in ["4326", "4258", "4269"] {
        assert_eq!(
            Crs::parse(code).unwrap().place(4.1, 45.3),
            Some(LonLat { lon: 4.1, lat: 45.3 })
        );
    }
    assert_eq!(Crs::parse("32631").unwrap().place(5e8, 5e6), None);
    assert_eq!(Crs::parse("3857").unwrap().place(5e7, 0.0), None);
    for unknown in ["EPSG:1", "EPSG:4978", "ESRI:102718", "Atlantis", "PROJCS[\"cut"] {
        assert!(refusal(Crs::parse(unknown)).contains("not one that odtsim knows"), "{unknown}");
    }
}

#[test]
fn a_point_is_read_in_each_of_its_spellings() {
    for text in [
        "POINT (1.5 -2.5)",
        "point(1.5 -2.5)",
        "SRID=4326;POINT Z (1.5 -2.5 9)",
        "MULTIPOINT ((1.5 -2.5))",
        r#"{"type": "Point", "coordinates": [1.5, -2.5]}"#,
        POINT_WKB,
        "0101000020E6100000000000000000F83F00000000000004C0",
        "00000000013FF8000000000000C004000000000000",
    ] {
        assert_eq!(point_from_text(text), Some((1.5, -2.5)), "{text}");
    }
    for text in ["", "12", "POINT EMPTY", "LINESTRING (0 0, 1 1)", &POINT_WKB[..30]] {
        assert_eq!(point_from_text(text), None, "{text}");
    }
}

/// One shape: a square around [`MIDTOWN`], an island, and only then the square's hole.
fn shapefile_parts() -> [(&'static str, Vec<u8>); 3] {
    let square = |x: f64, side: f64| {
        let corners = [(-1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (1.0, -1.0)];
        corners.map(|(dx, dy)| Point::new(x + dx * side, 212_523.0 + dy * side)).to_vec()
    };
    let polygon = shapefile::Polygon::with_rings(vec![
        PolygonRing::Outer(square(989_791.0, 1000.0)),
        PolygonRing::Outer(square(999_000.0, 100.0)),
        PolygonRing::Inner(square(989_791.0, 100.0)),
    ]);
    let (mut shp, mut dbf) = (Cursor::new(Vec::new()), Cursor::new(Vec::new()));
    let table = TableWriterBuilder::new().add_numeric_field("LocationID".try_into().unwrap(), 9, 0);
    let mut record = Record::default();
    record.insert("LocationID".to_owned(), FieldValue::Numeric(Some(161.0)));
    Writer::new(ShapeWriter::new(&mut shp), table.build_with_dest(&mut dbf))
        .write_shape_and_record(&polygon, &record)
        .unwrap();
    [("shp", shp.into_inner()), ("dbf", dbf.into_inner()), ("prj", long_island_prj().into())]
}

fn zipped(parts: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (ending, bytes) in parts {
        archive.start_file(format!("zones/Zones.{ending}"), SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Reads the first of the files.
fn shapes_of(files: &[(&str, Vec<u8>)]) -> Result<Shapes> {
    let folder = tempfile::tempdir().unwrap();
    let path = |ending| folder.path().join("zones").with_extension(ending);
    files.iter().for_each(|(ending, bytes)| fs::write(path(*ending), bytes).unwrap());
    let shapes = read_shapes(&path(files[0].0))?;
    Ok(shapes)
}

#[test]
fn a_shapefile_is_read_in_its_own_system_zipped_or_not() {
    let parts = shapefile_parts();
    let Shapes { shapes, crs } = shapes_of(&parts).unwrap();
    assert_eq!(shapes, shapes_of(&[("zip", zipped(&parts))]).unwrap().shapes);
    assert!(crs.ends_with("Long_Island_FIPS_3104_Feet, in feet"));
    assert_eq!(shapes[0].properties, [("LocationID".to_owned(), "161".to_owned())]);
    let beside_the_hole = Coord { y: MIDTOWN.y + 0.001, ..MIDTOWN };
    assert!(
        shapes[0].outline.intersects(&beside_the_hole) && !shapes[0].outline.intersects(&MIDTOWN)
    );
    assert!(refusal(shapes_of(&parts[..2])).contains("keep the .prj file"));
}

#[test]
fn geojson_may_name_its_system() {
    let Shapes { shapes, .. } = shapes_of(&[("geojson", SQUARE.into())]).unwrap();
    assert!(shapes[0].outline.intersects(&MIDTOWN));
    let properties: Vec<_> = shapes[0].properties.iter().map(|(k, v)| format!("{k}={v}")).collect();
    assert_eq!(properties, ["code=12", "name=", "id=7"]);
    let point = r#"{"type": "Point", "coordinates": [1, 2]}"#;
    assert!(refusal(shapes_of(&[("json", point.into())])).contains("holds no Polygon"));
}

#[test]
#[ignore = "needs ODTSIM_DATA"]
fn the_taxi_zones_are_the_same_in_both_formats() {
    let folder = std::env::var("ODTSIM_DATA").unwrap();
    let zone_at_midtown = |file: &str| {
        let Shapes { shapes, .. } = read_shapes(&Path::new(&folder).join(file)).unwrap();
        let zone = shapes.iter().find(|shape| shape.outline.intersects(&MIDTOWN)).unwrap();
        (
            shapes.len(),
            zone.properties.iter().find(|(name, _)| name == "LocationID").unwrap().1.clone(),
        )
    };
    assert_eq!(
        zone_at_midtown("zones/taxi_zones.zip"),
        zone_at_midtown("zones/taxi_zones.geojson")
    );
}

fn damage(bytes: &[u8], changes: &[(Index, u8)]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    changes.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
    bytes
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damaged_text_gives_no_place_off_the_globe(
        changes in prop::collection::vec((any::<Index>(), prop::sample::select(&b"[]\",.-09eF"[..])), 1..4),
    ) {
        let text = |text: &str| String::from_utf8(damage(text.as_bytes(), &changes)).unwrap();
        let place = Crs::parse(&text(long_island_prj())).ok().and_then(|crs| crs.place(989_791.0, 212_523.0));
        prop_assert!(place.is_none_or(|place| place.lon.abs() <= 180.0 && place.lat.abs() <= 90.0));
        for point in [POINT_WKB, "POINT (1.5 -2.5)"] {
            prop_assert!(point_from_text(&text(point)).is_none_or(|(x, y)| x.is_finite() && y.is_finite()));
        }
    }

    #[test]
    fn damaged_shapes_are_read_or_refused_by_name(
        part in 0..4_usize,
        changes in prop::collection::vec(any::<(Index, u8)>(), 1..4),
    ) {
        let mut files = if part == 3 { vec![("json", SQUARE.into())] } else { shapefile_parts().to_vec() };
        files[part % 3].1 = damage(&files[part % 3].1, &changes);
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("zones");
        fs::write(&path, if part == 3 { files.remove(0).1 } else { zipped(&files) }).unwrap();
        match read_shapes(&path) {
            Ok(file) => prop_assert!(!file.shapes.is_empty()),
            Err(error) => prop_assert!(error.to_string().contains("zones")),
        }
    }
}
