from pathlib import Path

import numpy as np
import pytest
from support.processes import names

from verinum.runtime.storage import Workspace, atomic, resumable, write_rows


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
        write_rows(large, 1, np.pad([[7, 8]], ((0, 0), (5, large.shape[1] - 7))))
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
    assert piece["large"][:, 4:7].tolist() == [[0, 0, 0], [0, 7, 8]]
    workspace.clear()
    assert not workspace.folder.exists()


def run(folder, request, pieces, finish=True):
    """The pieces that had to be computed."""
    computed = []
    try:
        with resumable(folder, request) as workspace:
            for name in pieces:
                workspace.piece(name, lambda name=name: computed.append(name) or {"x": np.arange(3)})
            if not finish:
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        pass
    return computed


def test_a_short_run_leaves_the_pieces_of_a_long_one_that_was_interrupted(tmp_path, capsys):
    folder = tmp_path / "work"
    assert run(folder, "prove --count 700", "ab", finish=False) == ["a", "b"]
    left = names(folder)
    assert run(folder, "prove --count 2", "ac") == ["c"]
    assert names(folder) == left and "the unfinished `prove --count 700`" in capsys.readouterr().err
    assert run(folder, "prove --count 700", "ab", finish=False) == []
    assert run(folder, "prove --count 3", "", finish=False) == [] and names(folder) == left
    assert run(folder, "prove --count 700", "abd") == ["d"]
    assert not folder.exists() and capsys.readouterr().err == ""


def test_a_run_that_finished_no_piece_leaves_no_folder(tmp_path):
    run(tmp_path / "work", "prove", "", finish=False)
    assert names(tmp_path) == []


def test_windows_keeps_a_mapped_array_without_failing_the_run(tmp_path, monkeypatch):
    workspace, unlink = Workspace(tmp_path), Path.unlink
    mapped = workspace.array("large", (2, 2**19), np.int32).path

    def refusing(path, **options):
        if path == mapped:
            raise PermissionError("the file is being used by another process")
        unlink(path, **options)

    monkeypatch.setattr(Path, "unlink", refusing)
    assert workspace.array("large", (2, 2**19), np.int32).path != mapped
    workspace.clear()
    assert names(tmp_path) == [mapped.name]
