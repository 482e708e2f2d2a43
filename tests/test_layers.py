"""Which files the verdict on each kind depends on. The layers themselves are in pyproject.toml, for `lint-imports`."""

import ast
import sys
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import pytest

import verinum
from verinum import checker
from verinum.checker.verdict import PROBLEMS

PACKAGE = Path(verinum.__file__).parent
FILES = {path.relative_to(PACKAGE).with_suffix("").as_posix(): path for path in PACKAGE.rglob("*.py")}
FIXTURES = sorted((Path(__file__).parent / "released" / "format-1").glob("*.json"))

OF_A_MATRIX = (
    "decimals elimination long_elimination factor fourier pairs projection residuals slices sparse uncertainty"
)
HERMITIAN = "eigenvalues inertia hermitian traces"
# For each kind: its folder in the checker, the files there that it does without, and its lemmas.
TRUSTED = {
    "kernel": ("watt", "paper", "count fourier projection"),
    "kernel-steps": ("watt", "sharp filtered_count grids", "count fourier hankel projection"),
    **dict.fromkeys(
        ("dense", "sparse", "hankel", "eigenvalues"), ("matrix", "inertia singular", OF_A_MATRIX + " hankel")
    ),
    "inertia": ("matrix", "eigenvalues singular", OF_A_MATRIX + " hankel"),
    "singular": ("matrix", "eigenvalues inertia hermitian algebra signs traces", OF_A_MATRIX),
    "general": ("matrix", HERMITIAN + " singular", OF_A_MATRIX + " enclosures inverses discs roots perron"),
    "stability": ("matrix", HERMITIAN + " singular", OF_A_MATRIX + " enclosures inverses discs roots lyapunov"),
    **dict.fromkeys(
        ("solve", "inverse-norm"), ("matrix", HERMITIAN + " algebra", OF_A_MATRIX + " enclosures inverses")
    ),
    "determinant": ("matrix", HERMITIAN + " singular algebra", OF_A_MATRIX + " enclosures inverses determinant"),
    "sturm": ("differential", "", ""),
    "ranged": ("ranged differential integral", "", "enclosures fourier hankel pairs projection slices"),
    "integral": ("integral", "", "fourier hankel pairs projection slices"),
}


def part_of(file):
    return "/".join(file.split("/")[: 2 if file.startswith("checker/") else 1])


def _file_of(name):
    """The file that a dotted name in the package comes from."""
    path = name.split(".")[1:]
    candidates = ("/".join(path[:length] + last) for length in range(len(path), -1, -1) for last in ([], ["__init__"]))
    return next(file for file in candidates if file in FILES)


@cache
def imports(file):
    """Each file of the package that it imports."""
    tree, found = ast.parse(FILES[file].read_bytes()), set()
    package = ".".join(["verinum", *file.split("/")[:-1]])
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            origin = (
                resolve_name("." * node.level + (node.module or ""), package) + "." if hasattr(node, "level") else ""
            )
            names = [origin + alias.name for alias in node.names]
            found |= {_file_of(name) for name in names if name.split(".")[0] == "verinum"}
    return found


def reached(kind):
    """The files that the kind's rules import, directly or not."""
    files = [_file_of(PROBLEMS[kind].__module__)]
    for file in files:
        files += imports(file) - set(files)
    return {file for file in files if not file.endswith("__init__")}


@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_kind_depends_on_the_core_its_own_folder_and_its_lemmas(kind):
    folder, unused, lemmas = TRUSTED[kind]
    files = reached(kind)
    folders = {f"checker/{name}" for name in ["core", *folder.split()]}
    assert set(map(part_of, files)) - {"checker/formula", "checker/lemmas"} == folders
    assert {file.split("/")[-1] for file in files if part_of(file) == "checker/lemmas"} == set(lemmas.split())
    assert not files & {f"checker/{folder}/{name}" for name in unused.split()}


@pytest.mark.parametrize("kind", PROBLEMS)
def test_no_other_file_runs_while_a_kind_is_checked(kind):
    path = min(
        (path for path in FIXTURES if verinum.load(path).problem["kind"] == kind), key=lambda p: p.stat().st_size
    )
    ran, earlier = set(), sys.getprofile()
    sys.setprofile(lambda frame, *_: ran.add(frame.f_code.co_filename))
    try:
        verdict = checker.verify(checker.read(path))
    finally:
        sys.setprofile(earlier)
    files = {file for file, source in FILES.items() if str(source) in ran and part_of(file) != "checker/core"}
    assert verdict and files - reached(kind) == {"checker/verdict"}
