"""Matrix files as programs, people and spreadsheets write them."""

import gzip
import io
import zipfile
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from verinum import InputError
from verinum.inputs import as_matrix, exact, files

TRIANGLE = [Fraction(x) for x in ("1200.5", "-0.1", "3", "0", "0.002", "7")]
ROWS = "1200.5,-0.1,0\n-0.1,3,0.002\n0,0.002,7\n"
COMMAS = ROWS.replace(",", ";").replace(".", ",")
MARKET = "%%MatrixMarket matrix "
COORDINATES = MARKET + "coordinate real symmetric\n% a note\n\n3 3 5\n1 1 1200.5\n2 1 -.1\n2 2 3.\n3 2 2D-3\n3 3 7\n"


def labelled(header, labels, separator=","):
    rows = zip(labels.split(), ROWS.replace(",", separator).splitlines(), strict=True)
    return header + "\n" + "".join(f"{label}{separator}{row}\n" for label, row in rows)


def numbers_of(matrix):
    return [Fraction(str(x)) for x in exact.rationals(matrix.entries)]


def saved(save, *arrays):
    stream = io.BytesIO()
    save(stream, *arrays)
    return stream.getvalue()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "matrix"

    def read(data, **options):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return as_matrix(path, **options)

    return read


SAME = {
    "plain": ROWS,
    "semicolons": ROWS.replace(",", ";"),
    "tabs": ROWS.replace(",", "\t"),
    "aligned with tabs": ROWS.replace(",", "\t\t"),
    "spaces": "  " + ROWS.replace(",", "   "),
    "bars": ROWS.replace(",", " | "),
    "comma and space": ROWS.replace(",", ", "),
    "decimal commas": COMMAS,
    "decimal commas and spaces": COMMAS.replace(";", " "),
    "quoted decimal commas": '"' + COMMAS.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "grouped": ROWS.replace("1200.5", '"1,200.5"'),
    "grouped by points": COMMAS.replace("1200", "1.200"),
    "grouped by spaces": COMMAS.replace("1200", "1\xa0200"),
    "declared separator": "sep=;\n" + COMMAS,
    "byte-order mark": "\ufeff" + ROWS,
    "UTF-16": ROWS.encode("utf-16"),
    "UTF-16 without a mark": ROWS.encode("utf-16-be"),
    "Windows": ("Größe\n" + ROWS).replace("\n", "\r\n").encode("cp1252"),
    "old Mac": ROWS.replace("\n", "\r"),
    "blank lines": "\n,,\n" + ROWS.replace("\n", "\n\n"),
    "margins": "," + ROWS.strip().replace("\n", ",\n,"),
    "title": "Stiffness matrix 3 of 2024\n\n" + ROWS,
    "title, header and note": "Results,,\na,b,c\n" + ROWS + "Source: our own\n",
    "comments": "# 3 3\n% x\n" + ROWS,
    "fenced": f"```csv\n{ROWS}```\n",
    "size first": "3\n" + ROWS,
    "labels": labelled(",a,b,c", "a b c"),
    "labels alone": labelled("", "a b c", " "),
    "pandas": labelled(",0,1,2", "0 1 2"),
    "numbered": labelled("id,1,2,3", "1 2 3"),
    "R": labelled('"V1" "V2" "V3"', '"1" "2" "3"', " "),
    "Fortran": "1.2005D+03 -1.0d-1 0.0\n-.1 3. 2.0-003\n0 2Q-3 +7\n",
    "typeset": ROWS.replace("-", "\N{MINUS SIGN}").replace("7", "\N{FULLWIDTH DIGIT SEVEN}"),
    "fractions": ROWS.replace("-0.1", "-1/10"),
    "brackets": "[[1200.5, -0.1, 0],\n [-0.1, 3, 0.002],\n [0, 0.002, 7]]",
    "gzip": gzip.compress(ROWS.encode()),
    "coordinate": COORDINATES,
    "coordinate, gzip": gzip.compress(COORDINATES.encode()),
    "upper triangle": COORDINATES.replace("2 1 ", "1 2 ").upper(),
    "general": COORDINATES.replace("symmetric", "general").replace("3 3 5", "3 3 8") + "1 2 -0.1\n2 3 .002\n1 3 0",
    "array": MARKET + "array real general\n3 3\n" + ROWS.replace(",", "\n"),
    "symmetric array": MARKET + "array real symmetric\n3 3\n1200.5\n-0.1\n0\n3\n0.002\n7\n",
}


@pytest.mark.parametrize("name", SAME)
def test_each_form_gives_the_same_exact_matrix(name, read):
    assert numbers_of(read(SAME[name]).dense()) == TRIANGLE


def test_what_numpy_and_scipy_write(read):
    matrix = np.array([[2, 0, 1], [0, -3, 4], [1, 4, 0]])
    sparse = scipy.sparse.csr_array(matrix)
    binary = [saved(np.save, matrix), saved(np.save, matrix.astype(">f2")), saved(np.savez, matrix)]
    binary += [saved(scipy.sparse.save_npz, sparse.asformat(form)) for form in ("csr", "csc", "coo", "dia", "bsr")]
    for data in [*binary, saved(np.savetxt, matrix), saved(scipy.io.mmwrite, matrix), saved(scipy.io.mmwrite, sparse)]:
        assert numbers_of(read(data).dense()) == [2, 0, -3, 1, 4, 0]
    assert numbers_of(read(MARKET + "coordinate pattern symmetric\n2 2 1\n2 1\n").dense()) == [0, 1, 0]
    assert numbers_of(read(saved(np.save, [[0.1]])))[0] == 0.1 != numbers_of(read("0.1"))[0]


@pytest.mark.parametrize(
    "data", ["1,0.1,3", "h\n1\n0.1\n3\n", ",h\n0,1\n1,0.1\n2,3\n", MARKET + "array real general\n3 1\n1\n.1\n3"]
)
def test_hankel_entries(data, read):
    assert numbers_of(read(data, hankel=True)) == [1, Fraction(1, 10), 3]


DAMAGE = ["(0.9)", "90%", "sqrt(2)", "NA", "#DIV/0!", "#REF!", "", "pi", "2*x", "1+2j", "?", "$5", "-x", "TRUE", "½"]


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("separator", ",\t")
def test_a_damaged_row_and_column_are_not_taken_for_labels(damage, separator, read):
    other = damage.replace("9", "8").replace("2", "3")
    for corner in ("1", "2", damage):
        rows = [[corner, damage, other], [damage, "1", "0"], [other, "0", "1"]]
        for table in (rows, [row[::-1] for row in rows[::-1]]):
            with pytest.raises(InputError):
                read("".join(separator.join(row) + "\n" for row in table))


@pytest.mark.parametrize("damage", [*DAMAGE, "e"])
def test_damage_does_not_shift_a_hankel_sequence(damage, read):
    cell = damage or '""'
    for cells in ([cell, cell, 1, 2, 3], [cell, 1, 2, 3], [1, damage, damage, 2, 3], [1, 2, 3, cell, cell]):
        for separator in ",\n":
            with pytest.raises(InputError):
                read(separator.join(map(str, cells)), hankel=True)


def test_dashes_are_minus_signs(read):
    assert numbers_of(read("1 \u20131 \u20141\n\u20131 1 0\n\u20141 0 1")) == [1, -1, 1, -1, 0, 1]


@pytest.mark.parametrize("data", ["n/a\n1\n2\n3\nn/a", "1\n2\n3\nx\ny", "NA\nNA\n1\n2\n3", "1x\n2x\n1\n2\n3"])
def test_damaged_hankel_entries_are_not_dropped(data, read):
    with pytest.raises(InputError, match="is not a number"):
        read(data, hankel=True)


def test_an_ambiguous_mark_needs_the_option(read):
    for mark, other in (".,", ",."):
        data = f"1{mark}234;0\n0;5"
        with pytest.raises(InputError, match="line 1 is ambiguous.*--decimal"):
            read(data)
        assert numbers_of(read(data, decimal=mark))[0] == Fraction("1.234")
        assert numbers_of(read(data, decimal=other))[0] == 1234
    assert numbers_of(read("1,5\n2,5\n3,5", hankel=True, decimal=",")) == [1.5, 2.5, 3.5]


def archive(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as file:
        for name, data in members.items():
            file.writestr(name, data)
    return stream.getvalue()


def damaged_npz(**changes):
    arrays = {"format": "csr", "shape": [2, 2], "data": [1.0], "indices": [0], "indptr": [0, 1, 1]} | changes
    return archive({f"{name}.npy": saved(np.save, array) for name, array in arrays.items()})


REFUSED = [
    ("", "no numbers"),
    ("a,b\n", "no numbers"),
    ("1,2\n3,4", "not symmetric: row 1, column 2 holds '2', but row 2, column 1 holds '3'"),
    ("1,2", "not square"),
    ("x,y,y\ny,1,0\ny,0,1", "not square"),
    (",,\n,1,2\n,2,1", "ambiguous"),
    ("A =\n1.0e+03 *\n1 2\n2 1", "not square"),
    ("Common scale factor 1e-3\n1 2\n2 1", "scale factor"),
    ("0,1\n1,0\n0,1", "not square.*line 1 is a header"),
    ("a,b,c\n1,2,3\n2,3,4", "not square"),
    ("1\n2,3\n4,5,6", "row 2 .line 2. has 2 columns"),
    ("x,2\n2,3", "'x' in row 1, column 1 .line 1. is not a number"),
    (",2\n2,3", "row 1, column 1 .line 1. is empty"),
    ("t\n\n1,2\n2,nan", "row 2, column 2 .line 4. is not finite"),
    ("#DIV/0!,2\n2,3", "row 1, column 1"),
    ("1,5;0.25\n0.25;2", "one mark throughout"),
    ("1e999999999", "too long"),
    ("1" * 5000, "too long"),
    ("1\n" * 7000, "past the limit"),
    ("\n" * 10**6, "limit of 5000 rows"),
    ("0," * 10**5, "limit of 5000 columns"),
    (b"\x00\x00\x01\x02\x00", "not text"),
    (gzip.compress(ROWS.encode())[:-9], "gzip file is damaged"),
    (MARKET + "coordinate complex hermitian\n", "says 'complex'"),
    (MARKET + "coordinate real skew-symmetric\n", "says 'skew-symmetric'"),
    (MARKET + "coordinate real\n", "first line"),
    ("a title\n" + COORDINATES, "first line"),
    (MARKET + "array real general\n", "line of rows, columns"),
    (MARKET + "array real general\n99999999 99999999\n1", "past the limit"),
    (MARKET + "coordinate real general\n999999999999 999999999999 0", "past the limit"),
    (MARKET + "coordinate real general\n2 3 0", "not square"),
    (COORDINATES.replace("symmetric", "general"), "not symmetric: row 1, column 2"),
    (COORDINATES[:-6], "declares 5 entries but holds 4"),
    (COORDINATES + "3 1 1", "declares 5 entries but holds 6"),
    (COORDINATES.replace("3 3 7", "1 2 7"), "lines 6 and 9 both give"),
    (COORDINATES.replace("3 3 7", "0 3 7"), "line 9 has row 0"),
    (COORDINATES.replace("3 3 7", "3 3"), "line 9 must hold"),
    (COORDINATES.replace("3 3 7", "3 3 inf"), "row 3, column 3 .line 9. is not finite"),
    (saved(np.save, np.array([[None]])), "holds Python objects"),
    (saved(np.save, np.eye(3))[:-8], "damaged"),
    (saved(np.save, np.eye(3)).replace(b"(3, 3), }" + b" " * 16, b"(999999999, 999999999), }"), "damaged"),
    (saved(np.savez, np.eye(2), np.eye(2)), "2 arrays"),
    (archive({"xl/workbook.xml": ""}), "save the matrix as CSV"),
    (damaged_npz(indices=[10**6]), "damaged"),
    (damaged_npz(indptr=[0, 10**6, 0]), "damaged"),
    (damaged_npz(shape=[10**12, 10**12]), "past the limit"),
]


@pytest.mark.parametrize("data, message", REFUSED, ids=[message for _, message in REFUSED])
def test_a_refusal_names_the_cause(data, message, read):
    with pytest.raises(InputError, match=message):
        read(data)


def test_compressed_files_cannot_expand_past_the_limit(read, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 2**16)
    for data in (gzip.compress(b"0 " * 2**16), saved(np.savez_compressed, np.eye(100))):
        with pytest.raises(InputError, match="past the limit"):
            read(data)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        as_matrix(tmp_path / "absent.csv")


@settings(max_examples=150)
@given(
    st.lists(st.decimals(-(10**6), 10**6, places=4), min_size=3, max_size=3),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", "."), ("\t", ","), (" ", "."), (" ", ",")]),
    st.sampled_from(["", "A title\n", "x{0}y\n"]),
)
def test_a_written_table_is_read_back_exactly(read, numbers, marks, heading):
    separator, mark = marks
    a, b, c = (str(number).replace(".", mark) for number in numbers)
    matrix = read(heading.format(separator) + f"{a}{separator}{b}\n{b}{separator}{c}\n")
    assert numbers_of(matrix) == [*map(Fraction, numbers)]


@settings(max_examples=400)
@given(
    st.sampled_from(sorted(SAME)),
    st.integers(0, 200),
    st.integers(0, 5),
    st.text('019.,;-e"\n\t []%#/=\0', max_size=4),
    st.booleans(),
)
def test_damage_gives_a_matrix_or_a_message(read, name, place, cut, text, hankel):
    data = SAME[name].encode() if isinstance(SAME[name], str) else SAME[name]
    place %= len(data)
    try:
        matrix = read(data[:place] + text.encode() + data[place + cut :], hankel=hankel)
    except InputError as error:
        assert str(error).startswith("cannot use")
    else:
        assert matrix.shape[0] >= 1 and matrix.first_difference(matrix.dense()) is None
