import numpy as np
import pytest

from verinum.runtime.storage import Workspace, atomic


def test_a_failed_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "file"
    path.write_text("old")
    with pytest.raises(OSError), atomic(path) as stream:
        stream.write(b"new")
        raise OSError("disk full")
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("pattern", ["*.json", "*.npy", "*.array"])
def test_a_piece_is_reused_until_any_of_its_files_is_damaged(tmp_path, pattern):
    workspace, calls = Workspace(tmp_path / "work"), []

    def compute():
        calls.append(1)
        large = workspace.array("large", (2, 2**19), np.int32)
        large.write_block(1, 5, np.array([[7, 8]]))
        return {"small": np.arange(3), "large": large}

    workspace.piece("piece", compute)
    workspace.piece("piece", compute)
    assert len(calls) == 1
    (file,) = workspace.folder.glob(pattern)
    with file.open("r+b") as stream:
        stream.seek(-4, 2)
        stream.write(b"!")
    piece = workspace.piece("piece", compute)
    assert len(calls) == 2 and piece["small"].tolist() == [0, 1, 2]
    assert piece["large"].read_block(slice(4, 7)).tolist() == [[0, 0, 0], [0, 7, 8]]
    workspace.clear()
    assert not workspace.folder.exists()
