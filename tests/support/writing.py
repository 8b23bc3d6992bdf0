"""A code's checks in each form in which people and programs write them."""

import io
import json

import numpy as np
from hypothesis import strategies as st
from ldpc.alist import save_alist
from scipy import sparse
from scipy.io import mmwrite, savemat
from support import dense

import tdn


def joined(matrix, between, rows="\n", zero="0", one="1"):
    return rows.join(between.join(one if bit else zero for bit in row) for row in matrix)


def sheet(matrix, between=",", zero="0", labels="g{}"):
    header = between.join(["", *(f"q{j}" for j in range(len(matrix[0])))])
    lines = joined(matrix, between, zero=zero).split("\n")
    return "\n".join([header, *(labels.format(i) + between + line for i, line in enumerate(lines))])


def written_by(save):
    def write(matrix):
        save(file := io.BytesIO(), matrix)
        return file.getvalue()

    return write


MATRIX_FORMS = {
    "blanks": lambda m: joined(m, " "),
    "packed": lambda m: joined(m, ""),
    "commas": lambda m: joined(m, ","),
    "semicolons": lambda m: joined(m, ";"),
    "tabs": lambda m: joined(m, "\t"),
    "blank zeros": lambda m: joined(m, ",", zero=""),
    "blank zeros, tabs": lambda m: joined(m, "\t", zero=""),
    "blank zeros, semicolons": lambda m: joined(m, ";", zero=""),
    "quoted": lambda m: joined(m, ",", zero='"0"', one='"1"'),
    "decimal commas": lambda m: joined(m, ";", zero="0,0", one="1,0"),
    "truth values": lambda m: joined(m, ",", zero="FALSE", one="TRUE"),
    "header and labels": sheet,
    "header, labels and blank zeros": lambda m: sheet(m, ";", ""),
    "pandas": lambda m: sheet(m, labels="{}"),
    "savetxt": written_by(np.savetxt),
    "size line": lambda m: "{} {}\n".format(*m.shape) + joined(m, " "),
    "MATLAB": lambda m: f"[{joined(m, ' ', ';')}]",
    "MATLAB, commas": lambda m: f"H = [{joined(m, ',', '; ')}];",
    "MATLAB, shown": lambda m: "ans =\n\n     " + joined(m, "     ", "\n     "),
    "Julia": lambda m: f"Bool[{joined(m, ' ', '; ')}]",
    "Julia, shown": lambda m: "{}×{} Matrix{{Int64}}:\n ".format(*m.shape) + joined(m, "  ", "\n "),
    "JSON": lambda m: json.dumps(m.tolist()),
    "JSON, indented": lambda m: json.dumps(m.tolist(), indent=1),
    "numpy str": lambda m: np.array2string(m, max_line_width=20),
    "numpy repr": lambda m: repr(m.astype(np.uint8)),
    "Mathematica": lambda m: str(m.tolist()).replace("[", "{").replace("]", "}"),
    "Sage": lambda m: "[" + joined(m, " ", "]\n[") + "]",
    "GAP": lambda m: joined(m, " ", zero="."),
    "LaTeX": lambda m: "\\begin{pmatrix}\n" + joined(m, " & ", " \\\\\n") + "\n\\end{pmatrix}",
    "npy": written_by(np.save),
    "sparse npz": written_by(lambda file, m: sparse.save_npz(file, sparse.csr_matrix(m))),
    "mat": written_by(lambda file, m: savemat(file, {"M": m.astype(float), "l": 12})),
    "sparse mat": written_by(lambda file, m: savemat(file, {"M": sparse.csc_matrix(m * 1.0)})),
    "dense mtx": written_by(lambda file, m: mmwrite(file, m, comment="[X | Z]")),
}

PAIR_FORMS = {
    "TOML": lambda x, z: f"hx = {x.tolist()}\nhz = {z.tolist()}",
    "TOML, rows as text": lambda x, z: "Hx = {}\nHz = {}".format(
        *(joined(m, "").split() for m in (x, z))
    ),
    "JSON": lambda x, z: json.dumps({"H_Z": z.tolist(), "H_X": x.tolist(), "n": len(x[0])}),
    "MATLAB": lambda x, z: f"% mine\nHx = [{joined(x, ' ', '; ')}]; Hz = [{joined(z, ' ')}];",
    "Python": lambda x, z: f"hz = np.{z!r}\nhx = np.{x!r}",
    "headings": lambda x, z: f"HX,,\n{joined(x, ',')}\n,,\nHZ,,\n{joined(z, ',')}",
    "Octave": lambda x, z: "".join(
        f"# name: {name}\n# type: matrix\n {joined(m, ' ')}\n\n"
        for name, m in (("Hx", x), ("Hz", z))
    ),
    "npz": lambda x, z: written_by(lambda f, _: np.savez(f, Hx=x, Hz=z, about={"l": 1}))(None),
    "mat": lambda x, z: written_by(lambda f, _: savemat(f, {"code": {"hx": x, "hz": z}}))(None),
    "challenge": lambda x, z: json.dumps(
        {
            "n": len(x[0]),
            "checks": {b: [np.flatnonzero(r).tolist() for r in m] for b, m in (("X", x), ("Z", z))},
        }
    ),
}


def strings(matrix):
    x, z = np.split(matrix, 2, axis=1)
    return ["".join("IXZY"[kind] for kind in row) for row in x + 2 * z]


def factors(text, form="{}{}", between=" ", first=0):
    return between.join(form.format(p, q) for q, p in enumerate(text, first) if p != "I")


def each(form, between="\n"):
    return lambda texts: between.join(form(i, text) for i, text in enumerate(texts, 1))


PAULI_FORMS = {
    "lines": "\n".join,
    "commas": ", ".join,
    "blanks": " ".join,
    "signs": each(lambda i, t: "+" + t.replace("I", "_"), " "),
    "list": repr,
    "JSON": lambda texts: json.dumps({"stabilizers": texts}),
    "TOML": lambda texts: f"stabilizers = {json.dumps(texts)}",
    "group": lambda texts: f"S = ⟨{', '.join(texts)}⟩",
    "stim": each(lambda i, t: f'stim.PauliString("+{t}")'),
    "equations": each(lambda i, t: f"g{i} = {t}"),
    "equations on a line": each(lambda i, t: f"S_{i} = {t}", "  "),
    "LaTeX": each(lambda i, t: f"$g_{{{i}}} = " + " \\otimes ".join(t) + "$"),
    "numbered": each(lambda i, t: f"{i}. {t}"),
    "table": each(lambda i, t: f"M{i}  {' '.join(t)}"),
    "two columns": lambda texts: "name,check\n" + each(lambda i, t: f"X{i},{t}")(texts),
    "a column a qubit": each(lambda i, t: ",".join(t)),
    "blank identities": each(lambda i, t: "\t".join(t).replace("I", "")),
    "factors": each(lambda i, t: factors(t)),
    "factors from 1": each(lambda i, t: f"check {i}: " + factors(t, "{}_{{{}}}", "", 1)),
    "products on a line": each(lambda i, t: factors(t, between="*"), ", "),
}


def write(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def write_ldpc_alist(path, matrix):
    save_alist(path, matrix)
    return path


@st.composite
def random_codes(draw, css=False, whole=True):
    """Checks after random Clifford gates. If `whole`, they are distinct and touch all qubits."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = draw(st.integers(3, 9))
    while True:
        count = int(random.integers(2, n + 1)) if whole else int(random.integers(n + 1))
        xs = int(random.integers(1, count)) if whole else int(random.integers(count + 1))
        x, z = np.eye(count, n, dtype=int), np.eye(count, n, dtype=int)
        x[xs:], z[:xs] = 0, 0
        for _ in range(random.integers(5 * n)):
            a, b = random.choice(n, 2, replace=False)
            x[:, b] ^= x[:, a]
            z[:, a] ^= z[:, b]
            if not css and random.random() < 0.5:
                x[:, a], z[:, a] = z[:, a].copy(), x[:, a] ^ z[:, a]
        if not whole:
            # Products of checks, the empty one among them, in any order.
            sums = random.integers(2, size=(random.integers(2 * n), count))
            sums[::2, xs:], sums[1::2, :xs] = 0, 0
            x, z = sums @ x % 2, sums @ z % 2
            if css and random.random() < 0.5:
                return tdn.from_matrices(x[::2], z[1::2])
        if not whole or (x | z).any(axis=0).all():
            return tdn.from_matrices(stabilizers=np.hstack([x, z]))


def matrices_of(block):
    return dense(block.hx), dense(block.hz)
