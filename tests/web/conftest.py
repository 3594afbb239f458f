import os
from contextlib import ExitStack

import pytest

from tests.web.workbench import CHROMIUM, DRIVER, Page, Server, start_chromium

# A server is ended with SIGINT, which Windows cannot send to one process.
collect_ignore = (
    []
    if os.name == "posix"
    else ["test_command.py", "test_guards.py", "test_page.py", "test_grid_page.py", "test_recovery.py"]
)


@pytest.fixture(scope="package", autouse=True)
def state_folder(tmp_path_factory):
    """Takes the recovery copies, in place of the user's own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(folder := tmp_path_factory.mktemp("state")))
        yield folder


@pytest.fixture(scope="session")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("browser")


@pytest.fixture(scope="package")
def browser(downloads):
    if not (CHROMIUM and DRIVER):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium or its driver is not installed")
    with start_chromium(downloads) as browser:
        yield browser


@pytest.fixture
def serve(tmp_path):
    """Starts a workbench in `tmp_path`, with the command's arguments."""
    with ExitStack() as servers:
        yield lambda *arguments, **options: servers.enter_context(Server(tmp_path, *arguments, **options))


@pytest.fixture
def visit(browser, serve):
    """Opens a server's page. An error in a script, or a breach of the page's policy, fails the test."""
    yield lambda server: Page(browser, server.url)
    browser.get("about:blank")
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []
