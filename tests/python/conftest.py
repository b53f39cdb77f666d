"""Fixtures: the odtsim binary, and a page in headless Chromium that must stay quiet and offline."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from playwright.sync_api import Browser, ConsoleMessage, Page, Route, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples" / "python"

Odtsim = Callable[..., subprocess.CompletedProcess[str]]


@pytest.fixture(scope="session")
def odtsim() -> Odtsim:
    """Runs the binary in ODTSIM from the checkout's root. It must succeed, unless `check=False`."""
    binary = Path(os.environ.get("ODTSIM", ROOT / "target/release/odtsim")).resolve()
    if not binary.is_file():
        pytest.fail(f"{binary} is missing: run `cargo build --release`, or set ODTSIM")

    def run(*arguments: object, check: bool = True) -> subprocess.CompletedProcess[str]:
        command = [str(word) for word in (binary, *arguments)]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        assert done.returncode == 0 or not check, f"{command} failed:\n{done.stderr}"
        return done

    return run


@pytest.fixture
def in_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """The examples can be imported there."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(EXAMPLES)


@pytest.fixture(scope="session")
def chromium() -> Iterator[Browser]:
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.fail("no Chromium on PATH: install it, as with `apt-get install chromium`")
    with sync_playwright() as playwright:
        # Chromium's own services would otherwise look up their hosts at every start.
        offline = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = playwright.chromium.launch(executable_path=path, args=offline)
        yield browser
        browser.close()


@pytest.fixture
def browser_page(chromium: Browser) -> Iterator[Page]:
    """The test fails if the page logs an error, or loads anything but a local document."""
    problems: list[str] = []

    def on_console(message: ConsoleMessage) -> None:
        if message.type == "error":
            problems.append(f"console: {message.text}")

    def on_request(route: Route) -> None:
        request = route.request
        if request.url.startswith("file:") and request.is_navigation_request():
            route.continue_()
        else:
            problems.append(f"request: {request.url}")
            route.abort()

    context = chromium.new_context(viewport={"width": 1440, "height": 900})
    context.route("**/*", on_request)
    page = context.new_page()
    page.on("console", on_console)
    page.on("pageerror", lambda error: problems.append(f"exception: {error}"))
    yield page
    context.close()
    assert not problems
