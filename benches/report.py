"""Turns samples into a Markdown table of medians and ratios, and into the chart of scaling."""

from pathlib import Path
from statistics import median

import polars as pl

from measure import RIDEPY, Measured, Sample, output
from same_rows import differences
from sides import Side
from work import AXES, Work

HEADER = """\
| Work | Side | Wall (s) | CPU (s) | User | Kernel | Peak (MB) | Stage (s) | Outcome |
|---|---|--:|--:|--:|--:|--:|--:|---|"""
DIFFERENT = "**Other rows:** "


def figures(work: Work, sample: Sample) -> list[float]:
    wall_s, user_s, kernel_s, peak_mb, timings = sample
    stage_s = sum(timings.get(stage, 0) for stage in work.stages)
    return [wall_s, user_s + kernel_s, user_s, kernel_s, peak_mb, stage_s]


def medians(work: Work, samples: list[Sample]) -> list[float]:
    return [median(column) for column in zip(*(figures(work, s) for s in samples), strict=True)]


def ratios(work: Work, above: list[Sample], below: list[Sample]) -> list[str]:
    """The median of the ratios within each turn, if both took the same turns."""
    turns = [[figures(work, sample) for sample in samples] for samples in (above, below)]
    if len(above) != len(below):
        turns = [[medians(work, above)], [medians(work, below)]]
    pairs = (zip(a, b, strict=True) for a, b in zip(*turns, strict=True))
    found = ([a / b for a, b in column if b] for column in zip(*pairs, strict=True))
    return [f"{median(column):,.2f}×" if column else "" for column in found]


def outcome(out: Path) -> str:
    facts = []
    if (out / "runs.parquet").exists():
        runs = pl.read_parquet(out / "runs.parquet")
        one = "{served:,} of {requests:,} served, {distance_km:,.0f} km, wait {wait_mean_s:.0f} s"
        run = runs.fill_null(0).row(0, named=True)
        facts.append(one.format(**run) if runs.height == 1 else f"{runs.height:,} runs")
    elif (out / "demand/requests.parquet").exists():
        facts.append(f"{pl.read_parquet(out / 'demand/requests.parquet').height:,} requests")
    if (out / "cache").exists():
        facts.append(f"{megabytes(out):,.0f} MB on disk, {megabytes(out / 'cache'):,.0f} in cache")
    return "; ".join(facts)


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def verdict(found: list[str]) -> str:
    return DIFFERENT + "; ".join(found) if found else "The same rows"


def lines(work: Work, measured: Measured, sides: list[Side]) -> list[str]:
    samples, ours, table = measured.samples[work.name], sides[0], []
    for side in (side for side in (*sides, RIDEPY) if side in samples):
        out = output(work.name, side)
        cells = [f"{value:,.2f}" if value else "" for value in medians(work, samples[side])]
        table.append([side.name, *cells, outcome(out)])
        if side != ours and ours in samples:
            compared = side != RIDEPY and out.exists()
            own = output(work.name, ours)
            said = verdict(differences(own, out, may_add=True)) if compared else ""
            cells = ratios(work, samples[side], samples[ours])
            table.append([f"{side.name} ÷ {ours.name}", *cells, said])
        if reference := measured.samples.get(work.against, {}).get(side):
            # A request's line in its trip file is no part of the request.
            other = (output(work.against, side), work.same, "source_line")
            said = verdict(differences(out, *other)) if work.same else ""
            cells = ratios(work, samples[side], reference)
            table.append([f"{side.name}, ÷ {work.against}", *cells, said])
    return [f"| {work.name} | {' | '.join(row)} |" for row in table]


def chart(measured: Measured, side: Side, path: Path) -> None:
    import matplotlib.pyplot as plt

    curves = [
        ("central", "simulate_s", "central", "o-", "#0072B2"),
        ("central", "routing_s", "routing index, once", "^:", "black"),
        ("pull-demand", "simulate_s", "pull-demand", "s-", "#D55E00"),
    ]
    plt.rcParams["svg.hashsalt"] = "odtsim"
    figure, panels = plt.subplots(1, len(AXES), figsize=(9, 3.4), sharey=True, layout="constrained")
    for panel, (axis, counts) in zip(panels, AXES.items(), strict=True):
        for strategy, stage, label, style, colour in curves:
            points = {n: measured.samples[f"scaling/{strategy}-{axis}-{n}"] for n in counts}
            timed = {n: samples[side] for n, samples in points.items() if side in samples}
            seconds = [median(s.timings[stage] for s in samples) for samples in timed.values()]
            panel.plot(list(timed), seconds, style, color=colour, label=label)
        title = "Requests an hour" if axis == "requests" else axis.capitalize()
        panel.set(xscale="log", yscale="log", xlabel=title)
        panel.set_xticks(list(counts), [f"{n:,}" for n in counts])
        panel.set_xticks([], minor=True)
        panel.grid(color="0.9")
    panels[0].set_ylabel("Seconds on one thread")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure.savefig(path, metadata={"Date": None})
    figure.savefig(path.with_suffix(".png"), dpi=150)
