"""Finds, builds or installs what is timed: this checkout, a commit, a built program, RidePy."""

import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from work import MADE_UP, REAL

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / (os.environ.get("CARGO_TARGET_DIR") or "target")
KEPT = TARGET / "bench"
PROGRAM = Path(os.environ.get("ODTSIM") or TARGET / "release/odtsim").resolve()
DATA = Path(os.environ["ODTSIM_DATA"]).resolve() if os.environ.get("ODTSIM_DATA") else None
BUILT = "target/release/odtsim"


class Failure(Exception):
    """Something to tell the user, without a traceback."""


def call(
    *command: object, cwd: Path = ROOT, env: dict[str, str] | None = None, failure: str
) -> bytes:
    """What the command prints. What it has to say is shown only if it fails."""
    words, env = list(map(str, command)), os.environ | (env or {})
    try:
        done = subprocess.run(words, cwd=cwd, env=env, capture_output=True, check=False)
    except OSError as error:
        raise Failure(f"{failure}: {error}") from error
    if done.returncode != 0:
        said = done.stderr.decode(errors="replace").strip().splitlines()
        raise Failure("\n    ".join([failure, *said[-15:]]))
    return done.stdout


def install(folder: Path, *arguments: object, cwd: Path = ROOT, failure: str) -> Path:
    print(f"installing {arguments[-1]}", file=sys.stderr)
    pip = (sys.executable, "-m", "pip", "install", "-q", "--upgrade", "--target", folder)
    own_build = {} if cwd == ROOT else {"CARGO_TARGET_DIR": str(cwd / "target")}
    call(*pip, *arguments, cwd=cwd, env=own_build, failure=failure)
    return folder


@dataclass(frozen=True)
class Side:
    name: str
    program: Path
    checkout: Path | None
    folder: Path
    """Where its work runs."""


def side(name: str, number: int) -> Side:
    """Side 0 is this checkout. The name of any other is a program or a git revision."""
    checkout: Path | None
    if number == 0:
        program, checkout = PROGRAM, ROOT
    elif Path(name).is_file():
        program = Path(name).resolve()
        beside = program.match(BUILT) and (program.parents[2] / "pipelines").is_dir()
        checkout = program.parents[2] if beside else None
    else:
        checkout = build(name)
        program = checkout / BUILT
    call(program, "--version", failure=f"cannot run {name} (has `make build` been run?)")

    # The pipelines are copied, so that a path which climbs out of them leads to these links too.
    folder = KEPT / "sides" / str(number)
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree((checkout or ROOT) / "pipelines", folder / "pipelines")
    (folder / MADE_UP).symlink_to(KEPT / MADE_UP)
    if DATA:
        (folder / REAL).parent.mkdir()
        (folder / REAL).symlink_to(DATA)
    return Side(name, program, checkout, folder)


def build(revision: str) -> Path:
    """The commit's files, with its program. Both are kept for the next time."""
    verify = ("git", "rev-parse", "--verify", "--quiet", "--end-of-options")
    unknown = f"`{revision}` is neither a program nor a commit of this repository"
    commit = call(*verify, revision + "^{commit}", failure=unknown).decode().strip()
    checkout = KEPT / "commits" / commit
    if not (checkout / BUILT).exists():
        print(f"building {revision} in {checkout}, which takes minutes", file=sys.stderr)
        checkout.mkdir(parents=True, exist_ok=True)
        archive, failure = checkout / "source.tar", f"cannot build {revision}"
        call("git", "archive", "--output", archive, commit, failure=failure)
        call("tar", "-xf", archive, cwd=checkout, failure=failure)
        manifest = checkout / "Cargo.toml"
        if manifest.exists() and "[workspace]" not in manifest.read_text():
            # Cargo would take it for a stray member of the workspace around it.
            manifest.write_text(manifest.read_text() + "\n[workspace]\n")
        cargo = [*shlex.split(os.environ.get("CARGO") or "cargo"), "build", "--release", "--locked"]
        call(*cargo, "--target-dir", "target", cwd=checkout, failure=failure)
    return checkout


@cache
def python_package(side: Side) -> Path:
    if side.checkout is None:
        raise Failure("it has no checkout to build the Python package from")
    folder, failure = side.folder / "package", "cannot build the Python package"
    return install(folder, "--no-deps", side.checkout, cwd=side.checkout, failure=failure)


def ridepy_package() -> Path:
    folder = KEPT / "ridepy-2.10.1"
    failure = "cannot install RidePy, which needs C++ and Boost (Debian: g++ libboost-dev)"
    return folder if folder.exists() else install(folder, "ridepy==2.10.1", failure=failure)
