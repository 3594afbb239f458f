"""The copy of unsaved work. A killed server is in test_page.py."""

import gc

import pytest

from tdalbpc.errors import InputError
from tdalbpc.workbench import view
from tdalbpc.workbench.workspace import start_workspace
from tests.web.lines import PUMP, orders, write_line


@pytest.fixture
def spec(tmp_path):
    return write_line(tmp_path)


def leave_work(spec, text=PUMP + "# mine\n"):
    session = start_workspace(spec, None)
    session.move("label", 2, 2, 4)
    session.write(text, PUMP)
    session.keep_copy()
    assert not start_workspace(spec, None).recovery.offers, "it belongs to a workbench that still runs"
    del session
    gc.collect()


def restored(spec):
    session = start_workspace(spec, None)
    [copy] = session.recovery.offers
    session.restore(copy)
    return session


@pytest.mark.parametrize("text", [PUMP + "# mine\n", PUMP + "task half a"])
def test_it_is_offered_until_it_is_restored_and_gone_once_saved(spec, text):
    leave_work(spec, text)
    assert start_workspace(spec, None).recovery.offers
    session = restored(spec)
    assert (session.draft.text, orders(session)[3], spec.read_text("utf-8")) == (text, "label", PUMP)
    session.save()
    session.keep_copy()
    del session
    gc.collect()
    assert (start_workspace(spec, None).recovery.offers, spec.read_text("utf-8")) == ({}, text)


def test_a_spec_that_has_changed_since_is_not_overwritten(spec):
    leave_work(spec)
    spec.write_text(theirs := PUMP + "# theirs\n", "utf-8")
    with pytest.raises(InputError, match=r"pump\.tda changed on disk"):
        restored(spec).save()
    assert spec.read_text("utf-8") == theirs


def test_a_damaged_copy_is_passed_over_and_others_cannot_read_any(spec, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    leave_work(spec)
    [copy] = (tmp_path / "state").rglob("*.json")
    assert copy.parent.stat().st_mode & 0o077 == 0
    for damage in (b"", b"[]", b'{"plan": 3}', b"\xff"):
        copy.write_bytes(damage)
        assert not start_workspace(spec, None).recovery.offers


def test_the_page_is_told_if_no_copy_can_be_kept(spec, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(spec))
    session = start_workspace(spec, None)
    session.pin("seal")
    session.keep_copy()
    assert "save often" in view.state(session)["copyFault"]


def test_the_plan_that_a_line_gets_on_opening_leaves_no_copy(tmp_path):
    session = start_workspace(write_line(tmp_path, stations=None), None)
    session.solve(60)
    session.job.wait()
    session.refresh()
    assert session.unsaved and not session.recovery.has_copy
