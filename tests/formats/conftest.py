import pytest

import hkdist


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file, whose name says nothing of its format."""

    def write_and_read(contents, **options):
        data = contents if isinstance(contents, bytes) else contents.encode()
        (tmp_path / "a.csv").write_bytes(data)
        return hkdist.read(tmp_path / "a.csv", **options)

    return write_and_read
