"""Made-up inputs, which are kept once written. `grid-66.osm.pbf` is what `grid` writes for 66."""

import json
import random
import zlib
from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import osmium
import pyarrow as pa
import pyarrow.parquet as pq

from sides import DATA, KEPT
from work import MADE_UP

STEP_DEGREES, BLOCKS_IN_A_WAY = 0.001, 10
GROUPS, ROWS_PER_GROUP, DAY_S = 20, 1_000_000, 86_400
SIDE, STEP, PITCH = 90, 2000, 200_000
STRINGS = [b"", b"highway", b"residential", b"building", b"yes"]


def prepare(name: str) -> None:
    path, partial = KEPT / MADE_UP / name, KEPT / MADE_UP / f"partial-{name}"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        kind, size = name.partition(".")[0].split("-")
        {"grid": grid, "towns": towns, "trips": trips}[kind](partial, int(size))
        partial.rename(path)


def grid(path: Path, side: int) -> None:
    """A square grid of streets, with a junction about every 110 m."""
    jitter = random.Random(side)
    with osmium.SimpleWriter(str(path), overwrite=True) as writer:
        for index in range(side * side):
            lon, lat = ((at + jitter.uniform(0, 0.3)) * STEP_DEGREES for at in divmod(index, side))
            writer.add_node(osmium.osm.mutable.Node(id=index + 1, location=(lon, lat)))
        way = 0
        for line in range(side):
            tags = {"highway": "residential" if line % 10 else "primary"}
            for first in range(0, side - 1, BLOCKS_IN_A_WAY):
                span = range(first, min(first + BLOCKS_IN_A_WAY + 1, side))
                for across, along in ((side, 1), (1, side)):
                    way += 1
                    nodes = [line * across + step * along + 1 for step in span]
                    writer.add_way(osmium.osm.mutable.Way(id=way, nodes=nodes, tags=tags))


def trips(path: Path, days: int) -> None:
    """March 2023 between Manhattan's zones, in no order, as New York's for-hire records have it.

    Of its 20 million trips, those of `days` days from the 15th are written, wrapping round.
    """
    assert DATA
    features = json.loads((DATA / "zones/taxi_zones.geojson").read_text())["features"]
    about = [feature["properties"] for feature in features]
    zones = [zone["LocationID"] for zone in about if zone["borough"] == "Manhattan"]
    draw, first = np.random.default_rng(1000), np.datetime64("2023-03-01T00:00:00", "us")

    def group() -> pa.Table:
        seconds = draw.integers(0, 31 * DAY_S, ROWS_PER_GROUP)
        ride_s = draw.integers(300, 2400, ROWS_PER_GROUP)
        columns = {
            "request_datetime": first + seconds.astype("m8[s]"),
            "dropoff_datetime": first + (seconds + ride_s).astype("m8[s]"),
            "PULocationID": draw.choice(zones, ROWS_PER_GROUP),
            "DOLocationID": draw.choice(zones, ROWS_PER_GROUP),
        }
        for name in ("trip_miles", "base_passenger_fare", "tolls", "tips", "driver_pay"):
            columns[name] = draw.integers(0, 5000, ROWS_PER_GROUP) / 100
        return pa.table(columns).filter((seconds // DAY_S - 14) % 31 < days)

    rows = group()
    with pq.ParquetWriter(path, rows.schema) as writer:
        for number in range(GROUPS):
            writer.write_table(group() if number else rows)


def varint(value: int) -> bytes:
    out = bytearray()
    while value > 0x7F:
        out.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes(out) + bytes([value])


def field(number: int, payload: bytes) -> bytes:
    return varint(number << 3 | 2) + varint(len(payload)) + payload


def differences(values: Iterable[int]) -> bytes:
    return b"".join(varint((b - a) << 1 ^ (b - a) >> 63) for a, b in pairwise(values))


def blob(kind: bytes, block: bytes) -> bytes:
    body = b"\x10" + varint(len(block)) + field(3, zlib.compress(block, 1))
    header = field(1, kind) + b"\x18" + varint(len(body))
    return len(header).to_bytes(4, "big") + header + body


def data(group: bytes) -> bytes:
    strings = b"".join(field(1, text) for text in STRINGS)
    return blob(b"OSMData", field(1, strings) + field(2, group))


def node_blobs(tiles: int) -> Iterator[bytes]:
    jitter = random.Random(1)
    cells = list(product(range(SIDE), repeat=2))
    ids = differences(range(len(cells)))
    lats = differences(row * STEP + jitter.randrange(500) for row, _ in cells)
    lons = differences(column * STEP + jitter.randrange(500) for _, column in cells)
    for tile, (up, across) in enumerate(product(range(tiles), repeat=2)):
        starts = [(1, tile * len(cells) + 1, ids), (8, up * PITCH, lats), (9, across * PITCH, lons)]
        yield data(field(2, b"".join(field(n, varint(2 * at) + rest) for n, at, rest in starts)))


def way_blobs(tiles: int) -> Iterator[bytes]:
    road, building = (field(2, bytes([k])) + field(3, bytes([k + 1])) for k in (1, 3))
    corners = [row * SIDE + column for row, column in product(range(0, SIDE - 9, 9), repeat=2)]
    shapes = [(road, differences(range(0, 10 * step, step))) for step in (1, SIDE)]
    ways = [(corner, *shape) for corner in corners for shape in shapes]
    outline = differences([0, 1, SIDE + 1, SIDE, 0])
    ways += [(a * SIDE + b, building, outline) for a, b in product(range(0, 66, 2), repeat=2)]
    for tile in range(tiles * tiles):
        group = []
        for number, (start, tags, rest) in enumerate(ways, tile * len(ways) + 1):
            nodes = varint(2 * (tile * SIDE * SIDE + start + 1)) + rest
            group.append(field(3, b"\x08" + varint(number) + tags + field(8, nodes)))
        yield data(b"".join(group))


def towns(path: Path, tiles: int) -> None:
    """A square of towns, 0.02 degrees apart, north-east of lon 0, lat 0.

    Each has 8,100 nodes, 162 roads and 1,089 buildings. The blocks are encoded here, as osmium's
    writer would take minutes.
    """
    with path.open("wb") as file:
        file.write(blob(b"OSMHeader", field(4, b"OsmSchema-V0.6") + field(4, b"DenseNodes")))
        file.writelines(node_blobs(tiles))
        file.writelines(way_blobs(tiles))
