import shutil

import pytest

from tests.release.pinned import HERE


@pytest.fixture
def in_folder(release, monkeypatch):
    monkeypatch.chdir(HERE / release)


@pytest.fixture
def in_copy(release, tmp_path, monkeypatch):
    """For a test that may write."""
    monkeypatch.chdir(shutil.copytree(HERE / release, tmp_path / release))
