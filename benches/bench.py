"""Times pieces of work on this checkout, and beside other builds of odtsim or a peer.

The table has medians. Its Stage is the simulation, unless --list names others. The exit status is
1 if work fails or tables differ. ODTSIM_DATA names the folder of real data, ODTSIM this checkout's
program, and CARGO what builds a commit. Each side's output stays in target/bench/sides/.
"""

import argparse
import os
import sys
from dataclasses import replace
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

from measure import take_turns
from sides import DATA, KEPT, ROOT, Failure, call, side
from work import MADE_UP, REAL, WORK, Work


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--list", action="store_true", help="list the work, and time nothing")
    for flag, value, text in [
        ("--only", "NAME", "a part, or one PART/PIECE"),
        ("--beside", "SIDE", "a git revision, or the path of a built odtsim"),
        ("--set", "KEY=VALUE", "change a setting of all the work"),
    ]:
        add(flag, action="append", default=[], metavar=value, help=f"{text}; may be repeated")
    add("--repeats", type=int, metavar="N", help="in place of each piece's own number")
    add("--results", type=Path, default=ROOT / "notebooks-out/bench", metavar="DIR")
    given = parser.parse_args()
    parts = dict.fromkeys(work.part for work in WORK)
    for name in set(given.only) - {*parts, *(work.name for work in WORK)}:
        parser.error(f"no work is called `{name}`\n  fix: see --list, or give {', '.join(parts)}")
    if given.repeats is not None and given.repeats < 1:
        parser.error("--repeats must be at least 1")
    return given


def choose(names: list[str]) -> list[Work]:
    """The work of those names, and the pieces that it builds on or is divided by."""
    wanted = set(names or (work.part for work in WORK))
    for work in reversed(WORK):
        if {work.name, work.part} & wanted:
            wanted |= {work.name, work.after, work.against}
    return [work for work in WORK if work.name in wanted]


def has_its_data(work: Work) -> bool:
    missing = [name for name in work.files(REAL) if not (DATA and (DATA / name).exists())]
    if missing:
        why = f"is not in {DATA}" if DATA else "is real data, and ODTSIM_DATA is not set"
        print(f"Skipped {work.name}: {missing[0]} {why}", file=sys.stderr)
    return not missing


def find_packages(chart: bool) -> None:
    """If this Python lacks one, starts again in a virtual environment that has them all."""
    modules = ["gymnasium", "numpy", "osmium", "pettingzoo", "polars", "pyarrow"] + [
        "matplotlib"
    ] * chart
    if not all(map(find_spec, modules)):
        python, failure = KEPT / "venv/bin/python", "cannot install benches/requirements.txt"
        if not python.with_name("pip").exists():
            call(sys.executable, "-m", "venv", KEPT / "venv", failure=failure)
        call(python, "-m", "pip", "install", "-r", "benches/requirements.txt", failure=failure)
        os.execv(python, [str(python), *sys.argv])


def main() -> int:
    given = arguments()
    chosen = choose(given.only)
    if given.list:
        for work in chosen:
            notes = ["real data"] * bool(work.files(REAL))
            notes += [stage for stage in work.stages if stage != "simulate_s"]
            print(f"{work.name:37} {work.about}", *(f"[{note}]" for note in notes))
        return 0
    find_packages(chart=any(work.part == "scaling" for work in chosen))
    import made_up
    import report

    sides = [side(name, number) for number, name in enumerate(["this checkout", *given.beside])]
    chosen = [replace(w, repeats=given.repeats or w.repeats) for w in chosen if has_its_data(w)]
    given.results.mkdir(parents=True, exist_ok=True)
    table, failures = [report.HEADER], []
    for name, pieces in groupby(chosen, lambda work: work.part):
        part = list(pieces)
        for file in (file for work in part for file in work.files(MADE_UP)):
            made_up.prepare(file)
        measured = take_turns(part, sides, given.set)
        table += [line for work in part for line in report.lines(work, measured, sides)]
        failures += [f"\n{n} on {s.name}: {why}" for (n, s), why in measured.failures.items()]
        (given.results / "results.md").write_text("\n".join(table + failures) + "\n")
        if name == "scaling" and any(sides[0] in timed for timed in measured.samples.values()):
            report.chart(measured, sides[0], given.results / "scaling.svg")
    if chosen:
        print(*table, *failures, f"\nThe results are in {given.results}", sep="\n")
    return 1 if failures or any(report.DIFFERENT in line for line in table) else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (Failure, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
