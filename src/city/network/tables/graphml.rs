//! The GraphML that OSMnx saves, as a table of nodes and a table of edges.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::input::xml::{self, Piece};
use crate::input::{self, Table};
use crate::osm;

/// A directed graph lists both ways of a street, so these say nothing more. Shapes are not read.
const LEFT_OUT: [&str; 4] = ["oneway", "reversed", "junction", "geometry"];

/// The nodes or the edges.
struct List {
    header: Vec<String>,
    /// Each with its line.
    rows: Vec<(u32, Vec<String>)>,
}

impl List {
    fn new(header: &[&str]) -> Self {
        Self { header: header.iter().map(|&name| name.to_owned()).collect(), rows: Vec::new() }
    }

    fn place(&self, name: &str) -> Option<usize> {
        self.header.iter().position(|known| known == name)
    }

    fn column(&mut self, name: &str) -> usize {
        self.place(name).unwrap_or_else(|| {
            self.header.push(name.to_owned());
            self.header.len() - 1
        })
    }

    fn into_table(self, file: &str, what: &str) -> Result<Table> {
        let header: Vec<_> = self.header.iter().map(String::as_str).collect();
        let mut table = Table::with_header(file, &format!("the {what} of GraphML"), &header);
        self.rows
            .iter()
            .try_for_each(|(line, cells)| table.push(*line, cells.iter().map(String::as_str)))?;
        Ok(table)
    }
}

fn set(cells: &mut Vec<String>, column: usize, text: String) {
    cells.resize(cells.len().max(column + 1), String::new());
    cells[column] = text;
}

pub(super) fn read(path: &Path) -> Result<[Table; 2]> {
    let file = path.display().to_string();
    let (nodes, mut edges, crs) = parse(&input::read_text(path)?).map_err(|e| e.within(&file))?;
    let what = if add_speeds(&mut edges) {
        "edges, with speeds by `maxspeed` and `highway`,"
    } else {
        "edges"
    };
    let mut nodes = nodes.into_table(&file, "nodes")?;
    // Before version 1, OSMnx wrote {'init': 'epsg:4326'}.
    crs.iter()
        .for_each(|crs| nodes.set_crs(crs.trim_start_matches("{'init': '").trim_end_matches("'}")));
    Ok([nodes, edges.into_table(&file, what)?])
}

fn parse(text: &str) -> Result<(List, List, Option<String>)> {
    if xml::root(text).is_none_or(|root| root != "graphml") {
        return Err(Error::new(
            "it is not GraphML, which starts with <graphml>",
            "set `network.graphml` to a file of `osmnx.save_graphml`",
        ));
    }
    let (mut nodes, mut edges) = (List::new(&["node_id"]), List::new(&["from_node", "to_node"]));
    let (mut names, mut crs, mut is_directed) = (FxHashMap::default(), None, true);
    let (mut within, mut key) = (None, String::new());
    xml::walk(text, |piece| {
        match piece {
            Piece::Open(element) => match element.name() {
                "key" => {
                    drop(names.insert(element.required("id")?, element.attribute("attr.name")?))
                }
                "graph" => {
                    is_directed =
                        element.attribute("edgedefault")?.is_none_or(|word| word != "undirected")
                }
                "node" => {
                    nodes.rows.push((element.line, vec![element.required("id")?]));
                    within = Some(true);
                }
                "edge" => {
                    edges.rows.push((
                        element.line,
                        vec![element.required("source")?, element.required("target")?],
                    ));
                    within = Some(false);
                }
                "data" => key = element.required("key")?,
                _ => {}
            },
            Piece::Close("node" | "edge", _) => within = None,
            Piece::Close("data", value) => {
                match (within, names.get(&key).and_then(Option::as_deref)) {
                    (None, Some("crs")) => crs = Some(value.to_owned()),
                    (Some(is_node), Some(name))
                        if !(LEFT_OUT.contains(&name) && (is_directed || name != "oneway")) =>
                    {
                        let list = if is_node { &mut nodes } else { &mut edges };
                        // An undirected graph keeps the way that a street runs in these two.
                        let column = match name {
                            "from" | "to" if !is_node && !is_directed => usize::from(name == "to"),
                            _ => list.column(name),
                        };
                        list.rows
                            .last_mut()
                            .into_iter()
                            .for_each(|(_, cells)| set(cells, column, value.to_owned()));
                    }
                    _ => {}
                }
            }
            Piece::Close(..) => {}
        }
        Ok(())
    })?;
    if !is_directed {
        // An empty cell of it is two-way.
        edges.column("oneway");
    }
    Ok((nodes, edges, crs))
}

/// As for a map, unless OSMnx has added speeds or times. Says whether it did.
fn add_speeds(edges: &mut List) -> bool {
    let is_timed =
        edges.header.iter().any(|name| name.contains("time") || name.starts_with("speed"));
    let (highway, maxspeed) =
        (edges.place("highway").filter(|_| !is_timed), edges.place("maxspeed"));
    if highway.is_none() {
        return false;
    }
    let column = edges.column("speed_kph");
    for (_, cells) in &mut edges.rows {
        // An edge that was joined from several ways has lists, as in ['30', '50'].
        let values = |place: Option<usize>| {
            place
                .and_then(|place| cells.get(place))
                .map_or(String::new(), |text| text.replace(['[', ']', '\''], ""))
        };
        let limits = values(maxspeed).replace(", ", ";");
        let speeds = values(highway)
            .split(", ")
            .map(|class| osm::usual_speed(class, &limits))
            .fold(f64::INFINITY, f64::min);
        set(cells, column, format!("{speeds:.4}"));
    }
    true
}
