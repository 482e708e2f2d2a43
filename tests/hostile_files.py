"""Files that a stranger might send. The tests assert each refusal, and benchmarks/hostile.py measures it."""

import base64
import gzip
import hashlib
import json
import os
from pathlib import Path

import numpy as np

CERTIFICATES = Path(__file__).parents[1] / "certificates"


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
        lambda _: _sharp([claim("lambda+[1]", "0", "13")], vectors_plus=EMPTY),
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
