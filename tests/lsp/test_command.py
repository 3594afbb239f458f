"""`tdalbpc lsp` without its extra, with other clients, and in Neovim as the manual sets it up."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig

import pytest
import pytest_lsp
from lsprotocol import types

from tests.lsp.editor import Editor
from tests.support import ROOT, run_cli

# Neovim applies the server's edits itself, so the saved file shows whether the two count alike.
NEOVIM_SESSION = """
local function ask(method, params)
  return vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000)[1].result
end
vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
local fault = vim.diagnostic.get(0)[1]
vim.api.nvim_win_set_cursor(0, { fault.lnum + 1, fault.col })
local here = vim.lsp.util.make_range_params(0, "utf-16")
here.context = { diagnostics = {} }
local encoding = vim.lsp.get_client_by_id(1).offset_encoding
vim.lsp.util.apply_workspace_edit(ask("codeAction", here)[1].edit, encoding)
local params = vim.lsp.util.make_position_params(0, encoding)
local hover = ask("hover", params).contents.value
params.newName = "🔧 new"
vim.lsp.util.apply_workspace_edit(ask("rename", params), encoding)
local tidied = ask("formatting", vim.lsp.util.make_formatting_params())
vim.lsp.util.apply_text_edits(tidied, vim.fn.bufnr(), encoding)
vim.cmd("silent write")
io.stdout:write(vim.fn.json_encode({ fault.code, hover }))
"""


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls.lsp.server", None)
    result = run_cli("lsp")
    assert result.exit_code == 2
    assert re.search(r"pip install .tdalbpc\[lsp\]", result.stderr)


def test_a_refusal_leaves_no_traceback_and_the_server_ends_with_its_input():
    place = {"textDocument": {"uri": "untitled:1"}, "position": {"line": 0, "character": 0}}
    requests = {"initialize": {"capabilities": {}}, "textDocument/hover": place}
    bodies = (
        json.dumps({"jsonrpc": "2.0", "id": method, "method": method, "params": params})
        for method, params in requests.items()
    )
    sent = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()
    run = subprocess.run(
        [sys.executable, "-m", "tdalbpc", "lsp"], input=sent, capture_output=True, timeout=60
    )
    assert (run.returncode, run.stderr) == (0, b"")
    assert b"untitled:1 is not open" in run.stdout


@pytest.mark.asyncio
async def test_a_client_may_count_in_utf8(tmp_path):
    client = await pytest_lsp.ClientServerConfig([sys.executable, "-m", "tdalbpc", "lsp"]).start()
    general = types.GeneralClientCapabilities(position_encodings=["utf-8", "utf-16"])
    agreed = await client.initialize_session(
        types.InitializeParams(types.ClientCapabilities(general=general))
    )
    [fault] = await Editor(client, tmp_path / "line.tda").type("cycle 9\ntask 𠮷 1 after öl\n")
    await client.shutdown_session()
    await client.stop()
    assert agreed.capabilities.position_encoding == "utf-8"
    assert fault.range == types.Range(types.Position(1, 18), types.Position(1, 21))


@pytest.mark.skipif(not shutil.which("nvim"), reason="Neovim is not installed")
def test_neovim(tmp_path):
    setup = re.search(r"```lua\n(.*?)```", (ROOT / "docs/editors.md").read_text("utf-8"), re.S)[1]
    (tmp_path / "init.lua").write_text(setup, "utf-8")
    (tmp_path / "session.lua").write_text(NEOVIM_SESSION, "utf-8")
    spec = tmp_path / "line.tda"
    spec.write_bytes("\ufeffcycle 9\r\ntask 𠮷田屋 4\r\n\ttask 𝒜e\u0301 1 after 𠮷田 # 𠮷田屋\r\n".encode())
    folders = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CACHE", "DATA", "STATE")}
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    command = ["nvim", "--headless", "-u", "init.lua", spec, "-c", "luafile session.lua", "-c", "qall!"]
    run = subprocess.run(
        command,
        cwd=tmp_path,
        env=os.environ | folders | {"PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=120,
    )
    assert json.loads(run.stdout or "null") == ["E201", "Task 𠮷田屋: 4\nAfter: none\nBefore: 𝒜é"], run.stderr
    assert (
        spec.read_bytes().decode()
        == '\ufeffcycle 9\r\ntask "🔧 new" 4\r\ntask 𝒜é 1 after "🔧 new"  # 𠮷田屋\r\n'
    )
