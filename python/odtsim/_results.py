"""An output folder as polars frames and figures."""

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import polars as pl

from odtsim._native import Error, agree, execute, origin


@dataclass(frozen=True)
class Figure:
    """A chart, which shows itself in Jupyter."""

    svg: Path
    png: Path
    _of: "Results | None" = field(default=None, repr=False, compare=False)

    def _repr_png_(self) -> bytes:
        if self._of is not None:
            self._of._ensure_own("summary")
        return self.png.read_bytes()


class Results:
    """The tables and figures of one pipeline. docs/tables.md describes the columns.

    It keeps `runs` and `summary`. Other files are read when they are first asked for, which raises
    `Error` if another sweep has taken the folder by then.
    """

    def __init__(self, folder: Path, log: str = "") -> None:
        self.folder = folder
        self.log = log
        """What the command line would have printed."""
        self._origin = origin(folder / "runs.parquet")
        self._digest = self._digest_of_runs()
        if self._origin is not None:
            with suppress(Error):
                _ = self.runs, self.summary

    def _digest_of_runs(self) -> bytes | None:
        path = self.folder / "runs.parquet"
        return hashlib.sha256(path.read_bytes()).digest() if path.is_file() else None

    def _is_replaced(self) -> bool:
        return self._digest is not None and self._digest != self._digest_of_runs()

    def _is_stale(self, name: str) -> bool:
        found = origin(self.folder / f"{name}.parquet")
        return found is not None and self._origin is not None and not agree(found, self._origin)

    def _ensure_own(self, name: str = "runs") -> None:
        if self._is_replaced():
            raise Error(
                f"another sweep has replaced these results in {self.folder}\n"
                "  fix: give each run its own `out`, or read the new one with `odtsim.open`"
            )
        if self._is_stale(name):
            raise Error(
                f"{name!r} in {self.folder} is stale: it is of another sweep than the runs\n"
                "  fix: run the pipeline again, with its figures"
            )

    def table(self, name: str) -> pl.DataFrame:
        """Any Parquet file of the folder, such as `hours` or `network/links`."""
        path = self.folder / f"{name}.parquet"
        if not path.is_file():
            self._ensure_own()
            found = [p.relative_to(self.folder) for p in sorted(self.folder.glob("**/*.parquet"))]
            names = ", ".join(str(p.with_suffix("")) for p in found if p.parts[0] != "stale")
            remedy = "run with `figures=True`, or " if name in ("summary", "verdict") else ""
            raise Error(f"{self.folder} has no table {name!r}\n  fix: {remedy}choose among {names}")
        frame = pl.read_parquet(path, glob=False, hive_partitioning=False)
        # A search has runs of its own.
        self._ensure_own("runs" if name.startswith("smallest_fleet") else name)
        return frame

    @cached_property
    def runs(self) -> pl.DataFrame:
        return self.table("runs")

    @cached_property
    def requests(self) -> pl.DataFrame:
        return self.table("requests")

    @cached_property
    def ticks(self) -> pl.DataFrame:
        return self.table("ticks")

    @cached_property
    def hours(self) -> pl.DataFrame:
        return self.table("hours")

    @cached_property
    def vehicles(self) -> pl.DataFrame:
        return self.table("vehicles")

    @cached_property
    def messages(self) -> pl.DataFrame:
        return self.table("messages")

    @cached_property
    def measures(self) -> pl.DataFrame:
        return self.table("measures")

    @cached_property
    def events(self) -> pl.DataFrame:
        return self.table("events")

    @cached_property
    def summary(self) -> pl.DataFrame:
        return self.table("summary")

    @property
    def figures(self) -> dict[str, Figure]:
        """By name, such as `quality-by-fleet`."""
        self._ensure_own("summary")
        drawn = sorted((self.folder / "figures").glob("*.svg"))
        return {svg.stem: Figure(svg, svg.with_suffix(".png"), self) for svg in drawn}

    def check(self) -> str:
        """Replays the events independently, and raises `Error` if the tables disagree with them."""
        self._ensure_own()
        return execute(["odtsim", "check", str(self.folder)], [], [])

    def explain(self, request: int, **run: object) -> str:
        """The story of a request, in the run of this `strategy`, `fleet_size` and `seed`."""
        self._ensure_own()
        chosen = [f"--{name.replace('_', '-')}={value}" for name, value in run.items()]
        return execute(["odtsim", "explain", str(self.folder), str(request), *chosen], [], [])

    def replay(self, *strategies: str) -> Path:
        """Writes a web page that plays these strategies' runs side by side."""
        self._ensure_own()
        page = self.folder / "replay-python.html"
        chosen = [f"--strategy={name}" for name in strategies]
        execute(["odtsim", "replay", str(self.folder), f"--out={page}", *chosen], [], [])
        return page

    def __repr__(self) -> str:
        return f"<odtsim.Results in {self.folder}>"

    def _repr_markdown_(self) -> str | None:
        findings = self.folder / "findings.md"
        is_drawn = findings.is_file() and (self.folder / "summary.parquet").is_file()
        is_own = is_drawn and not (self._is_replaced() or self._is_stale("summary"))
        return findings.read_text(encoding="utf-8") if is_own else None


def open(folder: str | os.PathLike[str]) -> Results:
    """The results of an earlier run, from Python or from the command line."""
    path = Path(folder).resolve()
    if not (path / "runs.parquet").is_file():
        raise Error(
            f"{path} holds no results: it has no runs.parquet\n"
            "  fix: name a pipeline's output folder, or fill this one with `odtsim.run`"
        )
    return Results(path)
