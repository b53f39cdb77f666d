"""Runs the benchmarks, and writes notebooks-out/bench/results.md and scaling.svg."""

import argparse
import sys

import scaling
import targets
from measure import ROOT, WORK

PARTS = {
    part.__name__: part
    for part in (targets.ridepy, targets.pull_demand, targets.porto, targets.sweep, targets.extract)
}
VERDICTS = {True: "met", False: "**not met**", None: ""}


def main() -> None:
    names = [*PARTS, "scaling"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=names, help="run this part alone")
    chosen = parser.parse_args().only or names
    out = ROOT / "notebooks-out" / "bench"
    for folder in (out, WORK):
        folder.mkdir(parents=True, exist_ok=True)

    lines = ["| Work | Target | Measured | |", "|---|---|---|---|"]
    for name in (name for name in PARTS if name in chosen):
        print(f"measuring {name}", file=sys.stderr)
        lines += [
            f"| {row.work} | {row.target} | {row.measured} | {VERDICTS[row.met]} |"
            for row in PARTS[name]()
        ]
        (out / "results.md").write_text("\n".join(lines) + "\n")
    if "scaling" in chosen:
        print("measuring scaling", file=sys.stderr)
        scaling.chart(out / "scaling.svg")
    print("\n".join(lines), f"\nThe files are in {out}", sep="\n")


if __name__ == "__main__":
    main()
