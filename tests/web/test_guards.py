"""What the server refuses. Every request goes to a workbench that the test has started."""

import http.client

import psutil
import pytest

from tdalbpc.limits import MAX_FILE_BYTES
from tests.web.lines import PUMP, write_line
from tests.web.workbench import PATIENCE, Server

SECRET = "cycle 9\ntask secret 1\n"
REQUESTS = [
    *(("GET", path) for path in ("", "main.js", "tabulator/tabulator_esm.min.js", "download/report")),
    *(("POST", path) for path in ("ask/state", "do/save", "upload?name=a.tda")),
]


@pytest.fixture(scope="module")
def outside(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outside")
    (folder / "plant").mkdir()
    return write_line(folder, SECRET, None, "secret")


@pytest.fixture(scope="module")
def server(outside):
    with Server(outside.parent, write_line(outside.parent / "plant")) as server:
        yield server


def test_it_listens_on_loopback_only(server):
    connections = [c for c in psutil.net_connections() if c.pid == server.process.pid]
    addresses = [tuple(c.laddr) for c in connections if c.status == psutil.CONN_LISTEN]
    assert addresses == [("127.0.0.1", server.client.base_url.port)]


@pytest.mark.parametrize(("method", "path"), REQUESTS)
def test_every_request_needs_the_token_the_host_and_the_origin(server, method, path):
    root, token, _ = server.url.rsplit("/", 2)
    assert len(token) >= 32
    for url in (f"{root}/{path}", f"{root}/{token[:-1]}/{path}", f"{root}/é{token}/{path}"):
        assert server.client.request(method, url).status_code == 403
    port = server.client.base_url.port
    strangers = [
        {"Host": f"other.example:{port}"},
        {"Host": f"localhost.other.example:{port}"},
        {"Origin": "null"},
        {"Origin": f"http://127.0.0.1:{port + 1}"},
    ]
    for headers in strangers:
        assert server.client.request(method, path, headers=headers).status_code == 403


def test_the_page_has_a_strict_policy(server):
    response = server.client.get("", headers={"Host": f"localhost:{server.client.base_url.port}"})
    policy = response.raise_for_status().headers["Content-Security-Policy"]
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(policy.split("; "))
    assert "unsafe" not in policy and "http" not in policy


def test_it_answers_through_a_tunnel_from_another_local_port(server):
    """The tunnel passes on the headers that the browser wrote for its near end."""
    near = {"Host": "localhost:8123", "Origin": "http://localhost:8123"}
    assert server.client.post("ask/files", headers=near).status_code == 200
    assert (
        server.client.post("ask/files", headers=near | {"Origin": "http://localhost:8124"}).status_code == 403
    )


def test_a_link_cannot_change_anything(server):
    assert server.client.get("do/save").status_code == 405


def test_uploads_are_limited(server):
    address = server.client.base_url
    stated = http.client.HTTPConnection(address.host, address.port, timeout=PATIENCE)
    stated.request("POST", f"{address.path}upload?name=a.csv", headers={"Content-Length": MAX_FILE_BYTES + 1})
    assert stated.getresponse().status == 413
    stated.close()
    unstated = server.client.post("upload?name=a.csv", content=iter([bytes(MAX_FILE_BYTES), b"0"]))
    assert (unstated.status_code, unstated.text) == (413, "That is larger than the limit of 32 MB.")


def test_no_file_outside_the_folder_is_read_or_written(server, outside):
    folder = outside.parent / "plant"
    (folder / "link.tda").symlink_to(outside)
    (folder / "dangling.tda").symlink_to(outside.with_name("new.tda"))
    for name in (
        "../secret.tda",
        "..\\secret.tda",
        str(outside),
        "link.tda",
        "dangling.tda",
        "..",
        "a\0.tda",
    ):
        assert server.post("open", name=name, discard=True).status_code == 400
        assert server.client.post("upload", params={"name": name}, content=PUMP).status_code == 400
        assert server.post("save_as", name=name).status_code == 400
    assert server.client.post("ask/files").json()["names"] == ["pump.tda"]
    for path in ("..%2Freport%2Fpage.css", "tabulator/..%2F..%2Freport%2Fpage.css", "%2E%2E", "pump.tda"):
        assert server.client.get(path).status_code == 404

    (pairs := outside.with_name("pairs.csv")).write_text("From,To\na,b\n", "utf-8")
    server.client.post("upload?name=a.csv", content="Task,Time\na,1\nb,2\n")
    table = server.do("read_table", choices={"precedences": str(pairs)})["table"]
    assert "has no sheet" in table["faults"][0]["message"]
    assert sorted(path.name for path in outside.parent.iterdir()) == ["pairs.csv", "plant", "secret.tda"]


@pytest.mark.parametrize("name", ["pump.tda", "pump.plan.json"])
def test_a_file_that_becomes_a_link_is_neither_followed_nor_written(tmp_path, serve, outside, name):
    server = serve(write_line(tmp_path))
    server.do("write", text=PUMP + "task more 1\n", base=PUMP)
    (tmp_path / name).unlink()
    (tmp_path / name).symlink_to(outside)
    assert "is a link to a file outside" in server.state()["conflicts"][0]
    for keep_mine in (True, False):
        assert server.post("settle", keep_mine=keep_mine).status_code == 400
        assert server.post("save").status_code == 400
    assert (outside.read_text("utf-8"), "secret" in server.state()["text"]) == (SECRET, False)


@pytest.mark.parametrize(
    ("path", "body", "status"),
    [
        ("do/close", "{}", 404),
        ("do/move", "[", 400),
        ("do/move", "[]", 400),
        ("do/pin", '{"task": 1}', 400),
        ("do/pin", '{"task": "nothing"}', 400),
        ("do/move", '{"task": "body", "station": 1, "step": 1, "to": 99}', 400),
        ("do/move", '{"task": "body", "station": 2, "step": 1, "to": 1}', 400),
        ("do/staff", '{"station": 1, "workers": 2}', 400),
        ("do/set_pace", '{"kind": "takt", "value": "5\\ntask z 1"}', 400),
        ("do/reorder", '{"task": "body", "station": 1, "step": 1, "to": 0}', 400),
        ("do/divide", '{"task": "body", "way": 1}', 400),
        ("do/cut", '{"task": "body", "names": [1], "times": [], "penalty": "", "in_order": false}', 400),
        ("do/edit", '{"grid": "files", "changes": []}', 400),
        ("do/edit", '{"grid": "tasks", "changes": [["body", {"time": 5}]]}', 400),
        ("do/edit", '{"grid": "tasks", "changes": [["nothing", {"time": "5"}]]}', 400),
        ("do/edit", '{"grid": "tasks", "changes": [["body", {"for:lux": "5"}]]}', 400),
        ("do/edit", '{"grid": "skills", "changes": [[null, {}]]}', 400),
        ("do/delete_rows", '{"grid": "tasks", "rows": [[]]}', 400),
        ("do/choose", '{"option": 0}', 400),
        ("do/restore", '{"copy": "../pump"}', 400),
        ("do/discard_copy", '{"copy": "../pump"}', 400),
        ("ask/ways", '{"task": "nothing"}', 400),
        ("do/read_table", '{"choices": 3}', 400),
        ("ask/targets", '{"task": "body", "station": 1, "step": 1, "stations": ["x"]}', 400),
    ],
)
def test_a_senseless_request_changes_nothing(server, path, body, status):
    assert server.client.post(path, content=body).status_code == status
    assert not server.state()["canUndo"]
