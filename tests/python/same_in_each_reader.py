"""Fails unless polars, pyarrow and DuckDB read the same from each Parquet file in some folders."""

import sys
from pathlib import Path

import duckdb
import polars as pl
import pyarrow.parquet as pq
from polars.testing import assert_frame_equal

paths = [path for folder in sys.argv[1:] for path in Path(folder).rglob("*.parquet")]
assert paths, "there is no Parquet file"
for path in paths:
    by_polars = pl.read_parquet(path)
    for table in pq.read_table(path), duckdb.read_parquet(str(path)).arrow():
        assert_frame_equal(pl.from_arrow(table), by_polars, check_exact=True)
print(f"All three read the same from {len(paths)} files.")
