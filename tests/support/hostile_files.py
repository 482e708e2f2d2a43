"""Files that a stranger might send. The tests assert each refusal, and benchmarks/hostile.py measures it."""

import base64
import gzip
import hashlib
import json
import os
from pathlib import Path

import numpy as np
from support.evidence import floats, hermitian, ints, rectangular, window, words

CERTIFICATES = Path(__file__).parents[2] / "certificates"


def claim(name, lower="0", upper="1", *rests_on):
    return {"name": name, "lower": lower, "upper": upper, "status": "proven", "rests_on": list(rests_on)}


def inline(array):
    return {"dtype": array.dtype.str, "shape": list(array.shape), "base64": base64.b64encode(array.tobytes()).decode()}


def source(**changes):
    """Unchanged, it is valid."""
    head = {"format": "verinum", "version": 1, "problem": {"kind": "kernel-steps", "size": 4}, "parameters": {}}
    return head | {"claims": [claim("epsilon")], "witnesses": {}} | changes


def stored(data=bytes(56), name="w.witness", **changes):
    """A certificate with the 7 entries of H' in a witness file."""
    file = {"name": name, "bytes": len(data), "sha256": hashlib.sha256(data).hexdigest()}
    return source(witnesses={"entries": {"dtype": "<f8", "shape": [7], "offset": 0}}, witness_file=file) | changes


def published(name, **changes):
    return json.loads((CERTIFICATES / f"{name}.json").read_bytes()) | changes


def matrix(kind, size, claims=None, scale=1, **witnesses):
    witnesses = {name.replace("_low", "-"): inline(array) for name, array in witnesses.items()}
    problem, claims = {"kind": kind, "size": size}, claims or [claim("zero")]
    return source(problem=problem, parameters={"scale": scale}, claims=claims, witnesses=witnesses)


def sparse(size, positions, panels):
    """The rows and columns of the positions must ascend."""
    pair = {"vectors_low": np.eye(1, size), "values_low": np.zeros(1), "shift_low": np.ones(1)}
    entries = np.full(len(positions[0]), 2.0**-20)
    return matrix("sparse", size, positions=np.int32(positions), entries=entries, panels=np.int32(panels), **pair)


def question(problem, witnesses, claims=None, **parameters):
    claims = claims or [claim("norm" if problem["kind"] == "singular" else "zero", "0", "0")]
    witnesses = {name: inline(array) for name, array in witnesses.items()}
    return source(problem=problem, parameters={"scale": 0} | parameters, claims=claims, witnesses=witnesses)


def _ones(*shape):
    return np.ones(shape, "<i4")


def _triangle(size, word="1/3", last=None):
    return {"entries": words(*[word] * (size * (size + 1) // 2 - 1), last or word)}


def _mass(size, below="0"):
    entries = ["1/3" if i == j else below for i in range(size) for j in range(i + 1)]
    return {"b_entries": words(*entries), "b_count1": floats(1, 0.1)}


def _refined(size, count=1, places=(0, 0), depth=1024, slices=(1, 1)):
    pairs = {"values1": _ones(slices[0], count), "vectors1": _ones(slices[1], count, size)}
    return pairs | {"places1": ints(1, *places, depth)}


def _factor(size, places=(0, 0), depth=1, slices=1):
    factor = {"shift1": _ones(slices, 1), "factor1": _ones(1, size, size), "signs1": _ones(size)}
    return factor | {"count1": ints(1, *places, depth)}


def _null(size):
    return {"null": np.eye(size, dtype="<i4")[None], "null_columns": np.arange(size, dtype="<i4")}


def _nothing(prefix=""):
    return {f"{prefix}positions": _ones(2, 0), f"{prefix}entries": floats()}


def _squares(rows, columns):
    left, values, right = np.linalg.svd(np.full((rows, columns), 1 / 3), full_matrices=False)
    pairs = window(values[::-1], np.hstack([left.T, right])[::-1] * 0.5**0.5, "0", rows + 1)
    entries = {"entries": words(*["1/3"] * (rows * columns))}
    return question(rectangular(rows, columns), entries | pairs | _refined(columns, columns))


def _polynomial(size, last, claims=None, **fields):
    entries = words(*np.random.default_rng(0).integers(-1, 2, size * (size + 1) // 2 - 1), last)
    mass = _mass(size, "1e-600") if fields.get("pencil") else {}
    return question(hermitian(size, **fields), {"entries": entries} | mass, claims, scale=1, exact=True)


def _edited(old, new):
    return lambda folder: json.dumps(source()).replace(old, new).encode()


def _beside(make, **changes):
    def build(folder):
        make(folder / "w.witness")
        return stored(**changes)

    return build


def _holes(size):
    def make(path):
        with path.open("wb") as stream:
            stream.truncate(size)

    return make


def _link_outside(path):
    (path.parent.parent / "outside.witness").write_bytes(bytes(56))
    path.symlink_to("../outside.witness")


def _huge_file(folder):
    _holes(2**36)(folder / "cert.json")


def _sharp(claims=None, parameters=None, **witnesses):
    found = published("sign-of-lambda-2")
    found["witnesses"] |= {name.replace("_plus", "+"): value for name, value in witnesses.items()}
    return found | {"claims": claims or found["claims"], "parameters": found["parameters"] | (parameters or {})}


def _paper(claims):
    found = published("paper-method-256")
    return found | {"claims": list({c["name"]: c for c in [*found["claims"], *claims]}.values())}


def _many(pattern, count, *ends):
    return [claim(pattern.format(n), *ends) for n in range(1, count + 1)]


EMPTY = {"dtype": "<i4", "shape": [0, 2**24], "base64": ""}
OVERLAPPING = {name: {"dtype": "<f8", "shape": [7], "offset": 0} for name in ("entries", "count")}
LONG = "0." + "142857" * 333
TINY = "1e-9999/" + "7" * 4000
SLICES, PRODUCTS, STEPS = "slices for each byte", "products of slices for each byte", "steps for"
BOMB = gzip.compress(bytes(2**20)) * 2**12  # 4 GiB when expanded

# Title: (a function of the folder that gives the contents of cert.json, words of the refusal).
# No command reads these. Each exits with status 2.
UNREADABLE = {
    "empty": (lambda _: b"", "not complete JSON"),
    "truncated": (lambda _: (CERTIFICATES / "sign-of-lambda-2.json").read_bytes()[:-3], "not complete JSON"),
    "two documents": (lambda _: 2 * json.dumps(source()).encode(), "not complete JSON"),
    "not UTF-8": (lambda _: json.dumps(source()).encode("utf-16"), "not complete JSON"),
    "compressed without end": (lambda _: BOMB, "not complete JSON"),
    "nested 500,000 deep": (lambda _: b"[" * 500_000 + b"]" * 500_000, "nested more than"),
    "nested 100 deep": (lambda _: source(search=json.loads('{"a":' * 100 + "1" + "}" * 100)), "nested more than"),
    "8 million values": (lambda _: b"[" + b"0," * (2**23 - 2) + b"0]", "JSON values is past"),
    "half a million values": (lambda _: b"[" + b"0," * (2**19 - 2) + b"0]", "not a verinum"),
    "many empty objects": (lambda _: b"[" + b"{}," * (2**18 - 2) + b"0]", "not a verinum"),
    "a file of 64 GiB": (_huge_file, "bytes of JSON is past"),
    "a pipe": (lambda folder: os.mkfifo(folder / "cert.json"), "no such file"),
    "duplicate key": (_edited('"upper": "1"', '"upper": "1", "upper": "0"'), "duplicate key"),
    "duplicate key in disguise": (_edited('"upper": "1"', '"upper": "1", "\\u0075pper": "0"'), "duplicate key"),
    "duplicate claim": (lambda _: source(claims=2 * [claim("epsilon")]), "the same name"),
    "unknown field": (lambda _: source(valid=True), "unknown field 'valid'"),
    "unknown field of a claim": (lambda _: source(claims=[claim("E") | {"meaning": "?"}]), "unknown field 'meaning'"),
    "unknown version": (lambda _: source(version=2), "only format version 1"),
    "unknown status": (_edited("proven", "Proven"), "unknown status"),
    "NaN": (_edited('"size": 4', '"size": NaN'), "not an integer"),
    "NaN as an end": (_edited('"upper": "1"', '"upper": "nan"'), "not an exact decimal"),
    "1e999999999": (_edited('"size": 4', '"size": 1e999999999'), "not an integer"),
    "1e999999999 as an end": (_edited('"upper": "1"', '"upper": "1e999999999"'), "not an exact decimal"),
    "an integer of 10 million digits": (_edited('"size": 4', '"size": ' + "9" * 10**7), "not an integer"),
    "an end of 10 million digits": (lambda _: source(claims=[claim("E", "0", "9" * 10**7)]), "not an exact decimal"),
    "many exponents of 9999": (lambda _: source(claims=_many("x[{}]", 32768, "1e-9999", "1e9999")), "digits in all"),
    "many long decimals": (lambda _: source(claims=_many("x[{}]", 4000, LONG, LONG)), "digits in all"),
    "too many claims": (lambda _: source(claims=_many("x[{}]", 32769)), "claims is past"),
    "last of 32,768 claims malformed": (lambda _: source(claims=[*_many("x[{}]", 32767), claim("?")]), "not the name"),
    "an index of 13 digits": (lambda _: source(claims=[claim(f"x[{10**12}]")]), "not the name"),
    "escape codes in a name": (lambda _: source(claims=[claim("E\x1b[2K")]), r"'E\x1b[2K' is not the name"),
    "too many witnesses": (lambda _: source(witnesses=dict.fromkeys(map(str, range(50_000)), EMPTY)), "witnesses is"),
    "a huge shape": (lambda _: source(witnesses={"count": EMPTY | {"shape": [2**39] * 3}}), "bytes of witnesses is"),
    "a pickle": (lambda _: source(witnesses={"count": EMPTY | {"dtype": "|O"}}), "unknown dtype"),
    "a compressed witness": (lambda _: source(witnesses={"count": EMPTY | {"encoding": "gzip"}}), "unknown field"),
    "a path upwards": (lambda _: stored(name="../outside.witness"), "plain name"),
    "an absolute path": (lambda folder: stored(name=str(folder.parent / "outside.witness")), "plain name"),
    "a Windows path": (lambda _: stored(name="..\\outside.witness"), "plain name"),
    "a link out of the folder": (_beside(_link_outside), "not a link"),
    "a witness file of holes": (_beside(_holes(2**34)), "for each byte on disk"),
    "overlapping witnesses": (lambda _: stored(witnesses=OVERLAPPING), "overlap"),
    "a witness past the end": (lambda _: stored(bytes(55)), "outside the witness file"),
}

# `check` refuses these with status 2. They are harmless to `show`, which only prints their claims.
UNCHECKABLE = {
    "unknown kind": (lambda _: source(problem={"kind": "kernel\n"}), "not a kind of problem"),
    "unknown parameter": (lambda _: source(parameters={"epsilon": "0.1"}), "unknown field 'epsilon'"),
    "an absurd N": (lambda _: source(problem={"kind": "kernel-steps", "size": 10**17}), "rows is past"),
    "an absurd matrix size": (lambda _: matrix("dense", 10**17), "rows is past"),
    "an absurd scale": (lambda _: matrix("dense", 1, scale=10**17), "a scale must be"),
    "an absurd precision": (
        lambda _: matrix("dense", 1, entries=np.zeros(1), vectors=np.ones((10**5, 1, 1))),
        "limbs of precision is",
    ),
    "a level of 2,000 digits": (lambda _: _sharp(parameters={"level": LONG}), "below 2^512"),
    "an end of 1e9999": (lambda _: _paper([claim("E", "0", "1e9999"), claim("L+[1]", "-inf", "inf")]), "below 2^512"),
    "many claims rest[p,q]": (lambda _: _sharp(_many("rest[0,{}]", 10_000, "1", "inf")), "named rest or norm_A"),
    "many quadratic claims": (
        lambda _: _paper(_many("Phi[1,{}]", 20_000, "0", "1", "E", "F", "U+", "U-")),
        "pairs of claims",
    ),
    "one huge front": (lambda _: sparse(20_000, [[0], [0]], np.zeros(20_000)), "rows in one front"),
    "many large updates at once": (
        lambda _: sparse(2**16, np.mgrid[32:4127, :32].reshape(2, -1), np.arange(2**16)),
        "waiting updates",
    ),
    "an unknown storage": (lambda _: question(hermitian(1, "banded"), {}), "the storage must be"),
    "a Hankel pencil": (lambda _: question(hermitian(1, "hankel", pencil=True), {}), "must be real, alone"),
    "an absurd scale of B": (lambda _: question(hermitian(1, pencil=True), {}, b_scale=-(10**16)), "a scale must be"),
    "an absurd number of columns": (lambda _: question(rectangular(1, 10**17), {}), "rows is past"),
    "a shift of 1e999999999": (
        lambda _: question(hermitian(1, kind="inertia", shift="1e999999999"), {}),
        "a decimal or a ratio",
    ),
    "a shift of 10 million digits": (
        lambda _: question(hermitian(1, kind="inertia", shift="9" * 10**7), {}),
        "a decimal or a ratio",
    ),
    "escape codes in a range": (
        lambda _: question(hermitian(1, between=["0", "1\x1b[2K"]), {}),
        "a decimal or a ratio",
    ),
    "16 million empty rows": (lambda _: question(hermitian(2**24, "sparse"), _nothing()), "rows for each byte"),
    "16 million empty columns": (lambda _: question(rectangular(1, 2**24, "sparse"), _nothing()), "rows for each byte"),
    "empty complex rows": (
        lambda _: question(hermitian(390_000, "sparse", complex=True), _nothing() | {"count1": floats(1, 1)}),
        "rows for each byte",
    ),
    "many powers of 2^-99999": (
        lambda _: question(hermitian(150), {"entries": words(*(f"0x{n:x}p-99999" for n in range(11325)))}),
        "sum of the exponents",
    ),
    "an absurd depth": (
        lambda _: question(hermitian(1), _triangle(1) | _refined(1, depth=2**14)),
        "slices in one number",
    ),
    "the greatest depth": (lambda _: question(hermitian(1), _triangle(1) | _factor(1, depth=2**31 - 1)), "slices"),
    "an absurd place": (
        lambda _: question(hermitian(1), _triangle(1) | _refined(1, places=(0, -(2**31)))),
        "slices in one number",
    ),
    "thirds to 21,000 bits": (lambda _: question(hermitian(250), _triangle(250) | _refined(250)), SLICES),
    "complex thirds to 21,000 bits": (
        lambda _: question(hermitian(100, complex=True), _triangle(100) | _refined(200)),
        SLICES,
    ),
    "pairs at a distant place": (
        lambda _: question(hermitian(150), _triangle(150) | _refined(150, 150, (-1024, -1024), 1)),
        SLICES,
    ),
    "long vectors times long sparse entries": (
        lambda _: question(
            hermitian(40, "sparse"),
            _triangle(40) | {"positions": np.int32(np.tril_indices(40))} | _refined(40, 40, slices=(1, 15)),
        ),
        PRODUCTS,
    ),
    "long values times a long B": (
        lambda _: question(hermitian(30, pencil=True), _triangle(30) | _mass(30) | _refined(30, 30, slices=(1024, 1))),
        PRODUCTS,
    ),
    "a long shift times a long B": (
        lambda _: question(hermitian(50, pencil=True), _triangle(50) | _mass(50) | _factor(50, (-1024, 0), 1024, 1024)),
        PRODUCTS,
    ),
    "a factor at a distant place": (
        lambda _: question(hermitian(150), _triangle(150) | _factor(150, (0, -512))),
        SLICES,
    ),
    "the square of long entries": (lambda _: _squares(60, 60), PRODUCTS),
    "the square of many long entries": (lambda _: _squares(6000, 2), SLICES),
    "null vectors for a long shift": (
        lambda _: question(hermitian(150, kind="inertia", shift=TINY), _triangle(150, "0.5") | _null(150)),
        SLICES,
    ),
    "null vectors for one long entry": (
        lambda _: question(hermitian(150, kind="inertia"), _triangle(150, "0.5", "1e-6400") | _null(150)),
        SLICES,
    ),
    "a polynomial for 200 rows and one long entry": (lambda _: _polynomial(200, "1e-200"), STEPS),
    "a polynomial for 30 rows and one very long entry": (lambda _: _polynomial(30, "1e-6000"), STEPS),
    "a polynomial for a pencil": (lambda _: _polynomial(30, "1", pencil=True), STEPS),
    "a polynomial at a long point": (
        lambda _: _polynomial(100, "1", [claim("between")], between=[TINY, "inf"]),
        STEPS,
    ),
}

# `check` rejects these with status 1.
REJECTED = {
    "the largest N in a tiny file": (
        lambda _: source(problem={"kind": "kernel-steps", "size": 2**24}, claims=[claim("F")]),
        "'entries' is missing",
    ),
    "the largest matrix in a tiny file": (
        lambda _: matrix("dense", 2**24, entries=np.zeros(1), vectors=np.ones((1, 1, 1))),
        "wrong shape",
    ),
    "no vectors on a huge grid": (
        lambda _: _sharp([claim("lambda+[1]", "0", "13")], vectors_plus=EMPTY, values_plus=inline(np.ones(0))),
        "each sign needs",
    ),
    "4,096 vectors of two entries": (
        lambda _: _sharp(
            [claim("lambda+[1]", "0", "13")],
            **{f"vectors{sign}": inline(np.ones((4096, 2), np.int32)) for sign in "+-"},
            **{f"values{sign}": inline(np.ones(4096)) for sign in "+-"},
        ),
        "no more of them than",
    ),
    "a failing count, asked for 10,000 times": (
        lambda _: _sharp(_many("count[{}]", 10_000, "1", "inf"), {"level": "0.001"}),
        "does not dominate",
    ),
    "a failing matrix, asked for 10,000 times": (
        lambda _: matrix(
            "dense",
            200,
            _many("eigenvalue[{}]", 10_000),
            entries=np.zeros(20100),
            values=np.zeros((1, 200)),
            vectors=np.zeros((1, 200, 200)),
        ),
        "orthonormal",
    ),
    "the largest rectangle in a tiny file": (
        lambda _: question(rectangular(2**24, 2**24), {"entries": words("0")}),
        "does not hold",
    ),
    "the largest Hankel matrix in a tiny file": (
        lambda _: question(hermitian(2**24, "hankel"), {"entries": floats(0), "power": ints(4)}),
        "wrong shape",
    ),
    "eight counts of empty rows": (
        lambda _: question(hermitian(10**5, "sparse"), _nothing() | {f"count{n}": floats(1, n) for n in range(1, 9)}),
        "gives only",
    ),
    "a word of a million digits": (lambda _: question(hermitian(1), {"entries": words("0" * 10**6)}), "not a number"),
    "a failing B, asked for 10,000 times": (
        lambda _: question(
            hermitian(200, pencil=True), _triangle(200) | _mass(200, "0.5"), _many("angle[1,{}]", 10**4)
        ),
        "B is not shown",
    ),
    "failing squares, asked for 10,000 times": (
        lambda _: question(
            rectangular(100, 100),
            {"entries": np.zeros(10**4)}
            | window(np.zeros(100), np.hstack([np.eye(100)] * 2) * 0.5**0.5, "0", 101)
            | _refined(100, 100, depth=1),
            _many("singular_value[{}]", 10_000),
        ),
        "orthonormal",
    ),
    "many failing claims at the largest scale": (
        lambda _: question(hermitian(1000, "sparse"), _nothing(), _many("eigenvalue[{}]", 1000), scale=2**15),
        "gives only",
    ),
    "huge indices of a matrix": (
        lambda _: question(
            hermitian(1),
            _triangle(1) | window([0.3], [[1]]),
            [claim(f"{name}[1,{10**12 - 1}]") for name in ("angle", "vector")]
            + [claim(f"{name}[{10**12 - 1}]") for name in ("eigenvalue", "multiplicity")],
        ),
        "only n eigenvalues",
    ),
    "huge indices": (
        lambda _: _paper(
            [claim(f"{name}[{10**12 - 1}]", "1", "2", "E", "F", "U+", "U-") for name in ("abs_lambda", "L+", "M", "x")]
            + [claim(f"{name}[1,{10**12 - 1}]", "0", "2", "E", "F", "U+", "U-") for name in ("Phi", "norm_A")]
        ),
        "larger than the number of claims",
    ),
    "a witness file that is a pipe": (_beside(os.mkfifo), "witness file is missing"),
    "a witness file that is a folder": (_beside(os.mkdir), "witness file is missing"),
    "a compressed witness file": (_beside(lambda path: path.write_bytes(BOMB), data=bytes(56)), "damaged"),
    "a truncated witness file": (_beside(lambda path: path.write_bytes(bytes(48))), "damaged"),
}


def write(build, folder):
    """The path of the certificate, in a new folder inside this one."""
    (folder := folder / "sent").mkdir()
    contents = build(folder)
    if contents is not None:
        (folder / "cert.json").write_bytes(contents if isinstance(contents, bytes) else json.dumps(contents).encode())
    return folder / "cert.json"
