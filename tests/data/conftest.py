import pytest

import cosviz


@pytest.fixture
def read(tmp_path):
    def save_and_load(content, name="vectors.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return cosviz.load(tmp_path / name, **options)

    return save_and_load
