import pytest

from model_office.inputs.source import Source


@pytest.fixture
def saved(tmp_path):
    """Writes a user's file, and gives the source that names it."""

    def save(text, name="rates.csv", written_in="utf-8", **settings):
        (tmp_path / name).write_bytes(text.encode(written_in))
        return Source(file=str(tmp_path / name), **settings)

    return save
