import pytest

from tests.reference import ABSENT, SHARED


@pytest.fixture
def published(monkeypatch):
    """Make the published datasets available without a download."""
    if not (SHARED / "data").is_dir():
        pytest.skip(ABSENT)
    monkeypatch.setenv("FREXPLORE_DATA", str(SHARED / "data"))
