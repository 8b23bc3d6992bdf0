"""Text with more than one reading, or with none."""

import pytest
from support.codes import FIVE, HAMMING, STEANE
from support.writing import joined

import tdn

pytestmark = pytest.mark.filterwarnings("error")
SHOR = ["ZZI III III", "IZZ III III", "III ZZI III", "III IZZ III", "XXX XXX III", "III III ZZZ"]


def five():
    return tdn.from_matrices(stabilizers=FIVE)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (" ".join(FIVE), "a check between any two blanks"),
        ("XZZXI IXZZX\nXIXZZ ZXIXZ", "a check between any two blanks"),
        ("X1Z2Z3X4 X2Z3Z4X5 X1X3Z4Z5 Z1X2X4Z5", "numbered from 1"),
        ("X₁Z₂Z₃X₄, X₂Z₃Z₄X₅, X₁X₃Z₄Z₅, Z₁X₂X₄Z₅", "numbered from 1"),
        (["X1 Z2 Z3 X4", "X2 Z3 Z4 X5", "X1 X3 Z4 Z5", "Z1 X2 X4 Z5"], r"from 1, as a \[\[5,1"),
        ("X0,Z1,Z2,X3\nX1,Z2,Z3,X4\nX0,X2,Z3,Z4\nZ0,X1,X3,Z4", "one check on each line"),
        ("The perfect code\n" + "\n".join(FIVE), "without the title 'The perfect code'"),
    ],
)
def test_a_doubtful_reading_is_named(text, note):
    with pytest.warns(tdn.ReadingWarning, match=note):
        assert tdn.from_matrices(stabilizers=text) == five()


def test_blanks_may_group_the_letters_of_a_check():
    packed = [text.replace(" ", "") for text in SHOR]
    assert tdn.from_matrices(stabilizers=SHOR) == tdn.from_matrices(stabilizers=packed)
    with pytest.warns(tdn.ReadingWarning, match="blanks inside"):
        assert tdn.from_matrices(stabilizers="XZZX XZZX ZZZX").n == 12


def test_a_first_check_with_a_long_label_is_no_title():
    both = tdn.from_matrices(stabilizers=["XI", "IZ"])
    for text in "first check: X_{0}\nsecond: Z1", "first = XI\nsecond = IZ":
        assert tdn.from_matrices(stabilizers=text) == both
    with pytest.raises(tdn.InputError, match="check 0 has 'F'"):
        tdn.from_matrices(stabilizers="first, X0\nsecond, Z1")


def test_the_end_of_a_row_in_latex_is_no_blank_line():
    text = "\\begin{pmatrix}\n0&1&1&0&1&0 \\\\\n1&0&0&1&0&0\n\\end{pmatrix}"
    assert tdn.from_matrices(stabilizers=text) == tdn.from_matrices(stabilizers=["IYX", "YII"])


def test_the_fences_of_markdown_are_left_out():
    assert tdn.from_matrices(stabilizers="\n".join(["```text", *FIVE, "```"])) == five()


def test_a_qubit_without_a_check_is_named():
    with pytest.warns(tdn.ReadingWarning, match="no check touches qubit 2 of 4"):
        assert tdn.from_matrices(stabilizers=["X0 X1 X3", "Z0 Z1"]).n == 4
    with pytest.warns(tdn.ReadingWarning, match="qubit 0 of 3"):
        tdn.from_matrices([[0, 1, 1]], [[0, 1, 1]])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (joined(HAMMING, " ") + "\n\n" + joined(HAMMING, " "), "H_X above"),
        ("Steane code\nHx\n{0}\nHz\n{0}".format(joined(HAMMING, " ")), "title"),
        ("Hx\n1,,1,0,1,0,1\n0,1,1,0,0,1,1\n0,0,0,1,1,1,1\nHz\n" + joined(HAMMING, ","), "as 0"),
        (
            "Hx\n1,,1,,1,,1\n,1,1,,,1,1\n,,,1,1,1,1\nHz\n1,,1,,1,,1,\n,1,1,,,1,1\n,,,1,1,1,1",
            "outer",
        ),
    ],
)
def test_doubtful_tables(text, note):
    with pytest.warns(tdn.ReadingWarning, match=note):
        assert tdn.from_matrices(stabilizers=text) == STEANE


@pytest.mark.parametrize(
    "text",
    [
        "X,1,1,1,1\nZ,1,1,1,1",
        "X1,1,1,1,1,0,0,0,0\nZ1,0,0,0,0,1,1,1,1",
        "x1,z1,x2,z2,x3,z3,x4,z4\n1,0,1,0,1,0,1,0\n0,1,0,1,0,1,0,1",
        ",1,1,1,1,,0,0,0,0,\n\n,0,0,0,0,,1,1,1,1,",
        "| 1 | 1 | 1 | 1 | 0 | 0 | 0 | 0 |\n|---|---|\n| 0 | 0 | 0 | 0 | 1 | 1 | 1 | 1 |",
        "n = 4\nk = 2\nH = [1 1 1 1 0 0 0 0; ...\n 0 0 0 0 1 1 1 1]",
        "s1: 1111|0000\ns2: 0000|1111",
        "A = XXXX\nB = ZZZZ",
        "X checks:\nXXXX\nZ checks:\nZZZZ",
    ],
)
def test_labels_and_headers_say_what_is_x_and_what_is_z(tmp_path, text):
    (tmp_path / "four.txt").write_text(text)
    assert tdn.load(tmp_path / "four.txt") == tdn.from_matrices([[1] * 4], [[1] * 4])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1   1   1   1\n  1 1     1 1\n      1 1 1 1", "only 1s"),
        ("3 4\n1 1 0 0\n0 0 1 1", "header says 3 rows of 4 entries, but it has 2"),
        ("a,b,c,d,e,f\n1,1,0,0\n0,0,1,1", "header names 6 columns"),
        ("n = 3\nH = [1 1 0 0; 0 0 1 1]", "says n = 3, but its checks give n = 2"),
        ("GF([[1, 1, 0, 0]], order=3)", r"GF\(3\)"),
        ("[[1 1 ... 0 0]\n [0 0 ... 1 1]]", "only in part"),
        ("[[1, 1, 0, 0], [0, 0", "cut short"),
        ("1 1 0 0\n0 0 1", "row 1 has 3 entries"),
        ("1O00\n0011\n1100", "'1O00'"),
        ("XZZQI\nIXZZX\nXIXZZ", "'Q' on qubit 3"),
        ("g1 = XX\nZ_L = ZZ", "logical operator"),
        ("Hx = [1 1]\nHx = [1 1]\nHz = [1 1]", "could be hx"),
        ("Hx = [1 1]", "needs arrays named hx and hz"),
        ("A = [1 1]\nB = [1 1; 0 0]\nHx = [A B]", "needs arrays named"),
        ("Dear reader,\nthis is a letter.", "neither rows"),
    ],
)
def test_what_is_no_code_is_refused_with_the_cause_and_no_word_of_toml(tmp_path, text, cause):
    (tmp_path / "code").write_text(text)
    with pytest.raises(tdn.InputError, match=cause) as caught:
        tdn.load(tmp_path / "code")
    assert "TOML" not in str(caught.value)
