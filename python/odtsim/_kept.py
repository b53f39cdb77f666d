"""What `odtsim.run` was given that is in no file, kept beside the results to make them again."""

import hashlib
import io
import os
import pickle
import shutil
import sys
from pathlib import Path

import cloudpickle
import polars as pl

from odtsim._native import Error
from odtsim._strategy import Strategy

OPTION = "--strategies"


def keep(content: bytes, folder: Path, stem: str, suffix: str) -> Path:
    path = folder / "inputs" / f"{stem}-{hashlib.sha256(content).hexdigest()[:16]}{suffix}"
    unfinished = path.with_suffix(f".{os.getpid()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(content)
        return unfinished.replace(path)
    except OSError as error:
        raise Error(f"cannot write {path}: {error}\n  fix: choose another `out`") from error


def keep_trips(trips: object, folder: Path) -> Path:
    content = io.BytesIO()
    if isinstance(trips, pl.DataFrame | pl.LazyFrame):
        trips.lazy().collect().write_parquet(content)
    elif hasattr(trips, "to_parquet"):
        trips.to_parquet(content)
    else:
        raise Error(
            f"`trips` cannot be a {type(trips).__name__}\n"
            "  fix: pass a polars or pandas frame, or name a file in `demand.file`"
        )
    return keep(content.getvalue(), folder, "trips", ".parquet")


def keep_strategies(classes: list[type[Strategy]], folder: Path) -> Path:
    """Those of a script or a notebook are kept whole, and those of a module by its name."""
    content: bytes | str
    try:
        content = cloudpickle.dumps(classes)
    except Exception as error:  # The run does not need them kept, so it goes on.
        content = str(error)
    paths = [str(Path(entry).resolve()) for entry in sys.path]
    return keep(pickle.dumps((paths, content)), folder, "strategies", ".pickle")


def load_strategies(path: str) -> list[type[Strategy]]:
    try:
        paths, content = pickle.loads(Path(path).read_bytes())
        if isinstance(content, str):
            raise pickle.PicklingError(f"they could not be kept ({content})")
        sys.path += [entry for entry in paths if entry not in sys.path]
        return list(pickle.loads(content))
    except Exception as error:
        raise Error(
            f"cannot load the strategies of {path}: {error}\n"
            "  fix: run the program that passed them to `odtsim.run` again"
        ) from error


def python() -> str:
    """The word that starts this interpreter."""
    return "python" if shutil.which("python") == sys.executable else sys.executable
