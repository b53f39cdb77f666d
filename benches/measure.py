"""Times the pieces of one part on every side, in turns."""

import json
import shutil
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from sides import KEPT, ROOT, Failure, Side, call, python_package, ridepy_package
from work import Settings, Work

RIDEPY = Side("RidePy", ROOT / "benches/ridepy_side.py", None, KEPT / "sides/ridepy")

# A child starts with its parent's peak memory on record, so a small parent starts it.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print([time.perf_counter() - start, used.ru_utime, used.ru_stime, used.ru_maxrss / 1000])
sys.exit(code and f"exit status {code}" or 0)
"""


class Sample(NamedTuple):
    wall_s: float
    user_s: float
    kernel_s: float
    peak_mb: float
    timings: dict[str, float]


@dataclass
class Measured:
    """By the name of the work, and then by side. A side that failed has no samples."""

    samples: dict[str, dict[Side, list[Sample]]] = field(default_factory=lambda: defaultdict(dict))
    failures: dict[tuple[str, Side], str] = field(default_factory=dict)


def output(name: str, side: Side) -> Path:
    return side.folder / "out" / (name.partition("/")[0] if side == RIDEPY else name)


def options(settings: Settings) -> list[str]:
    return [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]


def launch(command: list[object], side: Side, package: Path | None = None) -> Sample:
    timings = side.folder / "timings.json"
    timings.unlink(missing_ok=True)
    env = {"PYTHONPATH": str(package)} if package else {}
    launcher = (sys.executable, "-S", "-c", LAUNCHER)
    printed = call(*launcher, *command, cwd=side.folder, env=env, failure="it failed:")
    wall_s, user_s, kernel_s, peak_mb = json.loads(printed)
    stages = json.loads(timings.read_text()) if timings.exists() else {}
    return Sample(wall_s, user_s, kernel_s, peak_mb, stages)


def once(work: Work, side: Side, changes: list[str]) -> Sample:
    out = output(work.name, side)
    shutil.rmtree(out, ignore_errors=True)
    if work.after:
        if not output(work.after, side).exists():
            raise Failure(f"it needs the output of {work.after}")
        shutil.copytree(output(work.after, side), out)
    arguments = [word.format(out=out, timings="timings.json") for word in work.command.split()]
    if "{" not in work.command:
        arguments += [f"--out={out}", "--timings=timings.json", f"--jobs={work.jobs}"]
        arguments += [*options(work.settings), *(f"--set={change}" for change in changes)]
    if not work.script:
        return launch([side.program, *arguments], side)
    script = (side.checkout or ROOT) / work.script
    return launch([sys.executable, script, *arguments], side, python_package(side))


def ridepy(work: Work, ours: Side) -> Sample:
    """Its wall time is that of its simulation alone."""
    out = output(work.name, RIDEPY)
    out.mkdir(parents=True, exist_ok=True)
    command: list[object] = [sys.executable, RIDEPY.program, output(work.name, ours), out]
    sample = launch([*command, "timings.json"], RIDEPY, ridepy_package())
    return sample._replace(wall_s=sample.timings["simulate_s"])


def take_turns(part: list[Work], sides: list[Side], changes: list[str]) -> Measured:
    """A machine's speed drifts, so the sides change places in each turn, and RidePy runs midway."""
    measured, turns = Measured(), max(work.repeats for work in part)
    for turn in range(turns):
        for work in (work for work in part if turn < work.repeats):
            print(f"timing {work.name}, {turn + 1} of {work.repeats}", file=sys.stderr)
            for side in sides[::-1] if turn % 2 else sides:
                if (work.name, side) not in measured.failures:
                    try:
                        sample = once(work, side, changes)
                        measured.samples[work.name].setdefault(side, []).append(sample)
                    except Failure as failure:
                        measured.failures[work.name, side] = str(failure)
                        measured.samples[work.name].pop(side, None)
        shared = [work for work in part if work.ridepy and sides[0] in measured.samples[work.name]]
        if shared and turn == (turns - 1) // 2:
            print("timing RidePy, once", file=sys.stderr)
            try:
                sample = ridepy(shared[0], sides[0])
                for work in shared:
                    measured.samples[work.name][RIDEPY] = [sample]
            except Failure as failure:
                measured.failures[shared[0].name, RIDEPY] = str(failure)
    return measured
