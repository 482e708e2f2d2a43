import pytest

from verinum.inputs import as_matrix


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """The matrix in a file with these contents, or in its part `name`."""
    path = tmp_path_factory.mktemp("files") / "matrix"

    def read(data, name=None, **options):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return as_matrix(path if name is None else f"{path}:{name}", **options)

    return read
