"""Whether two output folders have the same rows in their tables."""

from pathlib import Path

import polars as pl


def differences(
    ours: Path, theirs: Path, pattern: str = "*.parquet", skip: str = "", may_add: bool = False
) -> list[str]:
    """A phrase for each table that differs. The column `skip` is not compared.

    With `may_add`, nor are the tables and columns that only `ours` has.
    """
    outs = [theirs] if may_add else [ours, theirs]
    names = {path.relative_to(out) for out in outs for path in out.rglob(pattern)}
    found = []
    for name in sorted(name for name in names if name.parts[0] != "cache"):
        if not ((ours / name).exists() and (theirs / name).exists()):
            found.append(f"{name} is on one side only")
            continue
        a, b = (rows(out, name).drop(skip, strict=False) for out in (ours, theirs))
        if may_add:
            a = a.select(column for column in a.columns if column in b.columns)
        if unshared := set(a.columns) ^ set(b.columns):
            found.append(f"{name} has {', '.join(sorted(unshared))} on one side only")
        if a.height != b.height:
            found.append(f"{name} has {a.height:,} rows against {b.height:,}")
        elif unequal := [c for c in a.columns if c not in unshared and not a[c].equals(b[c])]:
            found.append(f"{name} differs in {', '.join(unequal)}")
    return found


def rows(out: Path, name: Path) -> pl.DataFrame:
    """A `run_id` only names a run, so it gives way to the run's place in the sweep.

    Versions and settings are in a file's metadata, which is not read.
    """
    table = pl.read_parquet(out / name)
    if "run_id" not in table.columns:
        return table
    ids = pl.read_parquet(out / "runs.parquet", columns=["run_id"])["run_id"]
    places = {run_id: place for place, run_id in enumerate(ids)}
    return table.with_columns(pl.col("run_id").replace_strict(places, default=-1))
