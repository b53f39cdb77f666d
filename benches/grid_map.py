"""A made-up map of any size: a square grid of streets with a junction about every 110 m."""

import random
from pathlib import Path

import osmium

STEP_DEGREES = 0.001
BLOCKS_IN_A_WAY = 10


def write(path: Path, side: int) -> None:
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
