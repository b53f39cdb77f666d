"""The manual's Python and SQL examples run, its links lead somewhere, and it names every column."""

import re
import subprocess
import sys
from pathlib import Path

import duckdb
import pyarrow.parquet as pq
import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language):
    return [
        pytest.param(code, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, code in enumerate(
            re.findall(f"```{language}\n(.*?)```", page.read_text(), re.S)
        )
    ]


@pytest.fixture(scope="module")
def after_make(odtsim, tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    odtsim("run", "paper", "--out", folder / "notebooks-out" / "paper")
    return folder


@pytest.mark.parametrize("code", examples("python"))
def test_a_python_example_prints_something(after_make, code):
    assert subprocess.check_output([sys.executable, "-c", code], cwd=after_make).strip()


@pytest.mark.parametrize("code", examples("sql"))
def test_a_query_finds_rows(after_make, code, monkeypatch):
    monkeypatch.chdir(after_make)
    assert duckdb.connect().execute(code).fetchall()


@pytest.mark.parametrize("table", ["runs", "requests", "vehicles", "ticks", "messages", "events"])
def test_every_column_is_described(after_make, table):
    section = (
        (ROOT / "docs" / "tables.md").read_text().split(f"\n## {table}\n")[1].split("\n## ")[0]
    )
    columns = pq.read_schema(after_make / "notebooks-out" / "paper" / f"{table}.parquet").names
    assert [column for column in columns if f"`{column}`" not in section] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
