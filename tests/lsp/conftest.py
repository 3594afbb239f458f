"""An editor's side of a session with a real `tdalbpc lsp` process."""

import sys

import pytest
import pytest_lsp
from lsprotocol import types

from tests.lsp.editor import Editor


@pytest_lsp.fixture(
    scope="session", config=pytest_lsp.ClientServerConfig([sys.executable, "-m", "tdalbpc", "lsp", "--stdio"])
)
async def client(lsp_client: pytest_lsp.LanguageClient):
    await lsp_client.initialize_session(
        types.InitializeParams(pytest_lsp.client_capabilities("visual-studio-code"))
    )
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client, tmp_path):
    yield Editor(client, tmp_path / "line.tda")
    assert not client.messages  # the server reports a crash in a notification's handler as a message
