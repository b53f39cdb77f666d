"""Runs a pipeline, from Python or as the `odtsim` command."""

import os
import signal
import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NoReturn

from odtsim import _kept, _native
from odtsim._results import Results
from odtsim._settings import assignments
from odtsim._strategy import Strategy, describe

WARNING = "warning: "


def run(
    pipeline: str | os.PathLike[str] = "paper",
    *,
    out: str | os.PathLike[str] | None = None,
    set: Mapping[str, object] | None = None,
    strategies: Iterable[type[Strategy]] = (),
    trips: object = None,
    jobs: int | None = None,
    figures: bool = True,
) -> Results:
    """Runs a pipeline file, or the built-in `paper` or `city`, as `odtsim run` does.

    `set` changes settings by dotted key. `strategies` are classes of your own, which
    `sweep.strategies` and `fleet.idle` can then name. `trips` is a polars or pandas frame in place
    of `demand.file`. Without `figures`, it stops at the tables, and has no summary.
    """
    folder = Path("notebooks-out", Path(pipeline).stem) if out is None else Path(out)
    own = list(strategies)
    classes = [describe(cls) for cls in own]
    settings = dict(set or {})
    if trips is not None:
        settings["demand.file"] = _kept.keep_trips(trips, folder)
    # Only one thread can run Python code at a time, and several would only queue for it.
    threads = 1 if jobs is None and classes else jobs
    options = [f"--out={folder}", *(f"--set={each}" for each in assignments(settings))]
    options += [] if threads is None else [f"--jobs={threads}"]
    stage = "run" if figures else "simulate"
    earlier = {*folder.glob("inputs/strategies-*.pickle")}
    kept = _kept.keep_strategies(own, folder) if own else None
    called = [_kept.python(), "-m", "odtsim", _kept.OPTION, str(kept)] if kept else []
    log = _native.execute(["odtsim", stage, *options, "--", os.fspath(pipeline)], called, classes)
    for path in earlier:
        if path != kept:
            path.unlink(missing_ok=True)
    for line in log.splitlines():
        if line.startswith(WARNING):
            warnings.warn(line.removeprefix(WARNING), stacklevel=2)
    return Results(folder.resolve(), log)


def main(strategies: Iterable[type[Strategy]] = ()) -> NoReturn:
    """Runs the `odtsim` command line, with these strategies beside the built-in ones."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    own, args = list(strategies), list(sys.argv)
    module = getattr(sys.modules["__main__"], "__spec__", None)
    called = [_kept.python(), *(["-m", module.name] if module else args[:1])]
    if len(args) > 2 and args[1] == _kept.OPTION:
        try:
            own += _kept.load_strategies(args[2])
        except _native.Error as error:
            sys.exit(f"error: {error}")
        called += args[1:3]
        del args[1:3]
    sys.exit(_native.main(args, called if own else [], [describe(cls) for cls in own]))
