"""The report, in a real browser."""

import base64
import hashlib
import shlex
import shutil
import tomllib
from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from playwright.sync_api import Page

Odtsim = Callable[..., object]

DATA = Path(__file__).resolve().parents[2] / "data"
TITLE = "</title><script>alert(1)</script> & <!-- slot:style --> it's"
STREET = "<img src=x onerror=alert(1)> & Rue d'É"
VARIANT = "<b>bold</b>"


@pytest.fixture(scope="module")
def out(odtsim: Odtsim, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A small sweep of the paper's, with markup in its title, a variant and a street name."""
    folder = tmp_path_factory.mktemp("report")
    sources = pd.read_csv(DATA / "sources.csv")
    sources.loc[0, "name"] = STREET
    sources.to_csv(folder / "sources.csv", index=False)
    sets = [
        f"report.title={TITLE}",
        f"network.nodes={folder / 'sources.csv'}",
        f"network.edges={DATA / 'links.csv'}",
        "sweep.fleet_sizes=[4,12,16,20]",
        "sweep.seeds=[1000,1001,1002]",
        f"sweep.variants=[{{name='{VARIANT}'}}]",
    ]
    odtsim("run", "paper", "--out", folder / "out", *(w for s in sets for w in ("--set", s)))
    return folder / "out"


@pytest.fixture
def page(browser_page: Page, out: Path, tmp_path: Path) -> Page:
    """The report alone in a folder, as if it had been mailed."""
    browser_page.goto(Path(shutil.copy(out / "report.html", tmp_path)).as_uri())
    return browser_page


def rows(page: Page, section: str) -> list[list[str]]:
    table: list[list[str]] = page.locator(f"{section} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )
    return table


def test_findings_come_first_and_every_link_leads_somewhere(page: Page) -> None:
    sections = page.locator("main > section").evaluate_all("all => all.map(one => one.id)")
    assert sections == ["findings", "figures", "summary", "verdict", "assumptions", "reproduce"]
    links = page.locator("nav a[href^='#']").evaluate_all("all => all.map(a => a.hash.slice(1))")
    assert links == sections


def test_every_figure_is_inside_and_shows(page: Page, out: Path) -> None:
    widths = page.locator("figure img").evaluate_all("all => all.map(img => img.naturalWidth)")
    assert len(widths) == len(list(out.glob("figures/*.svg"))) > 0
    assert all(widths)


def test_the_summary_equals_the_runs(page: Page, out: Path) -> None:
    runs = pd.read_parquet(out / "runs.parquet").assign(qos=lambda runs: 100 * runs.qos)
    shown = rows(page, "#summary")
    assert len(shown) == len(runs) // 3
    for _, strategy, size, *values in shown:
        cell = runs[(runs.strategy == strategy) & (runs.fleet_size == int(size))]
        for text, column in zip(values, ["qos", "profit", "wait_mean_s"], strict=False):
            # Student's t for three seeds.
            expected = [cell[column].mean(), 4.302653 * cell[column].std() / 3**0.5]
            assert list(map(float, text.split("±"))) == pytest.approx(expected, abs=0.0501)


def test_a_lead_is_paired_by_seed(page: Page, out: Path) -> None:
    runs = pd.read_parquet(out / "runs.parquet").query("fleet_size == 16")
    profit = runs.pivot_table(index="seed", columns="strategy", values="profit")
    lead = profit["pull-demand"] - profit["greedy"]
    mean, half = lead.mean(), 4.302653 * lead.std() / 3**0.5
    row = next(row for row in rows(page, "#findings") if row[0] == "pull-demand")
    assert row[4] == f"{mean:+.1f} [{mean - half:+.1f}, {mean + half:+.1f}]"


def test_the_csv_and_the_verdict_equal_their_parquet(page: Page, out: Path) -> None:
    summary = pd.read_parquet(out / "summary.parquet")
    pd.testing.assert_frame_equal(pd.read_csv(out / "summary.csv"), summary, check_dtype=False)
    verdict = pd.read_parquet(out / "verdict.parquet")[["against", "ours", "verdict"]]
    assert [row[2:] for row in rows(page, "#verdict")] == verdict.to_numpy().tolist()


def test_markup_shows_as_text(page: Page) -> None:
    assert page.title() == page.inner_text("h1") == TITLE
    assert rows(page, "#summary")[0][0] == VARIANT
    assert page.locator("script, b").count() == 0
    address = page.get_attribute("#figure-network img", "src") or ""
    network = ElementTree.fromstring(base64.b64decode(address.partition(",")[2]))
    assert STREET in [text.strip() for text in network.itertext()]


def test_the_command_makes_the_same_report(
    page: Page, out: Path, odtsim: Odtsim, tmp_path: Path
) -> None:
    odtsim(*shlex.split(page.inner_text("#command"))[1:], "--out", tmp_path / "again")
    assert (tmp_path / "again/report.html").read_bytes() == (out / "report.html").read_bytes()
    inputs = rows(page, "#reproduce")
    assert len(inputs) == 2
    for _, path, digest in inputs:
        assert hashlib.sha256(Path(path).read_bytes()).hexdigest() == digest


def test_the_settings_are_a_pipeline_that_gives_the_same_summary(
    page: Page, out: Path, odtsim: Odtsim, tmp_path: Path
) -> None:
    settings = page.text_content("#settings") or ""
    assert tomllib.loads(settings)["report"]["title"] == TITLE
    (tmp_path / "again.toml").write_text(settings, encoding="utf-8")
    odtsim("run", tmp_path / "again.toml", "--out", tmp_path / "again")
    assert (tmp_path / "again/summary.csv").read_bytes() == (out / "summary.csv").read_bytes()


def test_it_fits_a_phone(page: Page) -> None:
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
