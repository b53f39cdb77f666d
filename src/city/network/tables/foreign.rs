//! Names the network formats that are not read, or not under that setting, each with a way forward.

use std::io::Read;
use std::path::Path;

use crate::error::Error;
use crate::input;

const HEAD_BYTES: usize = 16_384;
const AS_MAP: &str = "set `map.osm` to it, and leave out the other network files";
const FROM_GIS: &str = "export the nodes and the edges as two tables, each with `ogr2ogr -f CSV \
    -lco GEOMETRY=AS_WKT -t_srs EPSG:4326 TABLE.csv FILE`; the edges need columns for their two nodes";
const FROM_SUMO: &str = "convert the network with `netconvert -s NET.net.xml --matsim-output \
    network.xml`, and set `network.matsim` to that";

/// What stands near the start of a file, what that makes it, and what to do.
const FORMATS: &[(&[&str], &str, &str)] = &[
    (
        &["<network>", "<network "],
        "a MATSim network",
        "set `network.matsim` to it, and leave out `network.nodes` and `network.edges`",
    ),
    (&["<net ", "<net>"], "a SUMO network", FROM_SUMO),
    (
        &["<edges", "<nodes"],
        "one of SUMO's plain XML files",
        "convert them with `netconvert -n NODES.nod.xml -e EDGES.edg.xml --matsim-output network.xml`, and set `network.matsim` to that",
    ),
    (
        &["<OpenDRIVE"],
        "an OpenDRIVE network",
        "convert it with `netconvert --opendrive-files FILE --matsim-output network.xml`, and set `network.matsim` to that",
    ),
    (
        &["$VISION"],
        "a PTV Visum network",
        "convert it with `netconvert --visum-file FILE --matsim-output network.xml`, and set `network.matsim` to that",
    ),
    (
        &["<graphml"],
        "GraphML",
        "set `network.graphml` to it, and leave out the other network files",
    ),
    (
        &["<NUMBER OF LINKS>", "<END OF METADATA>"],
        "a TNTP network",
        "save its table and that of its node file as CSV, without the lines above the header, the `~` and the `;`; its times are usually minutes",
    ),
    (
        &["\np sp ", "\np aux sp "],
        "a DIMACS graph",
        "save its `v` lines as a table of `node_id`, `lon`, `lat`, and its `a` lines as one of `from_node`, `to_node`, `length_m`",
    ),
    (&["<osm ", "<osm>", "OSMHeader"], "an OpenStreetMap file", AS_MAP),
    (
        &["<population", "<plans"],
        "a MATSim population",
        "name it in `demand.file`, and here the network file, such as output_network.xml.gz",
    ),
    (&["\"FeatureCollection\""], "GeoJSON", FROM_GIS),
    (&["SQLite format 3"], "a GeoPackage or another SQLite database", FROM_GIS),
    (&["\0\0\x27\x0a\0\0\0\0"], "a shapefile", FROM_GIS),
];

/// The error for the file under `key`, if it is in one of those formats.
pub(super) fn recognise(key: &str, path: &Path) -> Option<Error> {
    let head = head(Some(path).filter(|path| path.is_file())?)?;
    let (_, format, remedy) =
        FORMATS.iter().find(|(marks, ..)| marks.iter().any(|mark| head.contains(mark)))?;
    let cause = format!("{} is {format}, which `{key}` does not take", path.display());
    (!remedy.starts_with(&format!("set `{key}` to it"))).then(|| Error::new(cause, *remedy))
}

fn head(path: &Path) -> Option<String> {
    if let Ok(text) = input::read_text(path) {
        return Some(text.chars().take(HEAD_BYTES).collect());
    }
    let mut bytes = Vec::new();
    input::files::open(path).ok()?.take(64).read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
