"""Shortest distances on real maps, against OSMnx. Run with `pytest -s` to see the figures.

OSMnx reads a local file without filtering it, so the test applies OSMnx's own `drive` filter
first. It then repeats the comparison with the rules on which the two tools differ made alike,
after which nothing but rounding may be left.
"""

import os
import re
from collections.abc import Callable
from itertools import permutations
from pathlib import Path
from typing import Any

import geopandas
import networkx
import osmium
import osmnx
import pandas
import pytest
from conftest import Odtsim

DATA = os.environ.get("ODTSIM_DATA", "")
SOURCES = 40
ROUNDING_M = 0.3

pytestmark = pytest.mark.skipif(not DATA, reason="needs ODTSIM_DATA")

Tags = dict[str, str]
Distances = dict[tuple[int, int], float]

DRIVE = re.findall(r'\["(\w+)"!~"(.+?)"\]', osmnx._overpass._get_network_filter("drive"))
CLOSED = {"no", "private", "agricultural", "forestry", "delivery", "psv", "bus", "emergency"}


def osmnx_rules(tags: Tags) -> Tags | None:
    """The tags of a way that OSMnx would download for driving."""
    refused = any(re.search(pattern, tags.get(key, "")) for key, pattern in DRIVE)
    return tags if "highway" in tags and not refused else None


def aligned_rules(tags: Tags) -> Tags | None:
    """The same, with access and direction as docs/maps.md gives them."""
    keys = ("motorcar", "motor_vehicle", "vehicle", "access")
    access = next((tags[key] for key in keys if key in tags), "yes")
    if set(access.split(";")) <= CLOSED or tags.get("oneway") == "reversible":
        return None
    if tags.get("highway") == "motorway" or tags.get("junction") == "circular":
        tags = {"oneway": "yes"} | tags
    return osmnx_rules({k: v for k, v in tags.items() if k not in (*keys, "service")})


def osmnx_graph(osm: Path, rules: Callable[[Tags], Tags | None], scratch: Path) -> Any:
    """OSMnx's graph of the ways that pass `rules`, with the lengths that OSMnx measures."""
    xml = scratch / f"{rules.__name__}.osm"
    with osmium.BackReferenceWriter(xml, ref_src=osm) as writer:
        for way in osmium.FileProcessor(osm, osmium.osm.WAY):
            if isinstance(way, osmium.osm.Way) and (tags := rules(dict(way.tags))):
                writer.add_way(way.replace(tags=tags))
    return osmnx.graph_from_xml(xml, simplify=False, retain_all=True)


def distances(graph: Any, nodes: list[int]) -> Distances:
    """Between all pairs of `nodes`."""
    search = networkx.single_source_dijkstra_path_length
    rows: dict[int, Any] = {a: search(graph, a, weight="length") for a in nodes}
    return {(a, b): rows[a][b] for a, b in permutations(nodes, 2)}


def build(odtsim: Odtsim, out: Path, osm: Path, **network: object) -> Path:
    settings = [f"map.osm={osm.resolve()}", *(f"network.{k}={v}" for k, v in network.items())]
    # OSMnx knows no turn restrictions or barriers, and has no stops along its streets.
    settings += ["network.legal_routes=false", "network.stop_spacing_m=100000"]
    options = [word for setting in settings for word in ("--set", setting)]
    odtsim("network", "pipelines/city.toml", "--out", out, *options)
    return out / "network"


def edges(network: Path) -> list[tuple[int, int, float]]:
    """The OpenStreetMap ids of each edge's ends, and its length."""
    ids = pandas.read_parquet(network / "points.parquet").set_index("point_id").map_id.to_dict()
    links = pandas.read_parquet(network / "links.parquet")
    rows = zip(links.from_point, links.to_point, links.length_m, strict=True)
    return [(int(ids[a]), int(ids[b]), length) for a, b, length in rows]


def gaps(label: str, ours: Distances, theirs: Distances) -> list[float]:
    found = [abs(ours[pair] - theirs[pair]) for pair in ours]
    equal = sum(gap <= ROUNDING_M for gap in found)
    print(f"{label}: {equal} of {len(found)} agree; largest gap {max(found):.2f} m")
    return found


@pytest.mark.parametrize("name", ["north-bayreuth.osm.gz", "manhattan-midtown.osm.pbf"])
def test_shortest_distances_equal_osmnx(odtsim: Odtsim, name: str, tmp_path: Path) -> None:
    osm = Path(DATA) / "osm" / name
    pairs = SOURCES * (SOURCES - 1)
    links = build(odtsim, tmp_path / "links", osm, kind="links", sources=SOURCES, links=pairs)
    ours = {(a, b): length for a, b, length in edges(links)}
    sources = sorted({a for a, _ in ours})
    assert len(ours) == pairs

    stock = distances(osmnx_graph(osm, osmnx_rules, tmp_path), sources)
    gaps("links, OSMnx's rules", ours, stock)
    aligned = distances(osmnx_graph(osm, aligned_rules, tmp_path), sources)
    assert max(gaps("links, aligned rules", ours, aligned)) <= ROUNDING_M

    streets: Any = networkx.MultiDiGraph()
    all_streets = build(odtsim, tmp_path / "streets", osm, kind="streets", sources="all")
    streets.add_weighted_edges_from(edges(all_streets), weight="length")
    assert max(gaps("streets, aligned rules", distances(streets, sources), aligned)) <= ROUNDING_M


def test_geopandas_opens_the_network(odtsim: Odtsim, tmp_path: Path) -> None:
    network = build(
        odtsim, tmp_path, Path(DATA) / "osm/nantes.osm.pbf", kind="streets", sources="all"
    )
    shapes = geopandas.read_file(network / "network.geojson")
    assert shapes.crs == "EPSG:4326"

    lines = shapes[shapes.kind == "link"].to_crs(shapes.estimate_utm_crs())
    links = pandas.read_parquet(network / "links.parquet")
    assert list(lines.link_id) == list(links.link_id)
    assert list(lines.length) == pytest.approx(list(links.length_m), rel=0.005, abs=0.02)

    sources = pandas.read_parquet(network / "sources.parquet")
    assert list(shapes[shapes.kind == "source"]["name"]) == list(sources["name"])
