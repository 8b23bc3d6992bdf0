"""Linear algebra over GF(2), on 0/1 arrays.

Elimination holds each row in one Python integer (bit j is column j), which is faster than
galois or ldpc.mod2 at our sizes and costs no import.
"""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tdn import limits
from tdn.errors import InputError, LimitError
from tdn.support.clock import heed_limit, heeding

Bits = NDArray[np.uint8]
Ints = NDArray[Any]
Floats = NDArray[np.float64]
Sparse = Any
# Fewer rows do not repay the loading of a kernel, and more would take gigabytes in its arrays.
_COMPILED_ROWS = range(8_000, 26_000)


def as_bits(value: Any, what: str) -> Bits:
    """Return a 0/1 array from lists, arrays of any type or scipy sparse matrices."""
    try:
        array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
    except ValueError:
        raise InputError(f"the rows of {what} have different lengths") from None
    if array.dtype.kind not in "biuf" or ((array != 0) & (array != 1)).any():
        raise InputError(f"{what} must hold only 0 and 1")
    return array.astype(np.uint8)


def as_matrix(value: Any, what: str) -> Bits:
    matrix = as_bits(value, what)
    if matrix.ndim != 2:
        raise InputError(f"{what} must be a matrix, a list of rows, not of shape {matrix.shape}")
    return matrix


def as_sparse(value: Any, what: str) -> Sparse:
    """Return a user's matrix of whole numbers, dense or sparse, mod 2."""
    if hasattr(value, "tocsr") and value.ndim == 2:
        return mod2(value)
    whole_numbers = isinstance(value, np.ndarray) and value.dtype.kind in "iu"
    return mod2(as_matrix(np.asarray(value) & 1 if whole_numbers else value, what))


def as_checks(value: Any, what: str) -> Sparse:
    """Return a user's 0/1 matrix, dense or sparse.

    An error names the first place with another value.
    """
    from scipy.sparse import coo_matrix

    if getattr(type(value), "order", 2) != 2:
        raise InputError(f"{what} is over GF({type(value).order}), but tdn's codes are on qubits")
    if not hasattr(value, "tocsr"):
        if isinstance(value, list | tuple) and all(hasattr(row, "__len__") for row in value):
            for number, row in enumerate(value):
                if len(row) != len(value[0]):
                    lengths = f"{len(row)} entries, but row 0 has {len(value[0])}"
                    raise InputError(f"row {number} of {what} has {lengths}")
            value = value or np.zeros((0, 0))
        value = np.asarray(value)
    if value.ndim != 2 or value.dtype.kind not in "biuf":
        raise InputError(f"{what} must be a matrix of 0 and 1, with one row per check")
    entries = coo_matrix(value, dtype=np.float64).tocsr().tocoo()
    if len(wrong := np.flatnonzero((entries.data != 0) & (entries.data != 1))):
        place = f"row {entries.row[wrong[0]]}, column {entries.col[wrong[0]]}"
        raise InputError(
            f"{what} has {entries.data[wrong[0]]:g} in {place}, but must hold only 0 and 1"
        )
    return mod2(entries)


def over_one_set_of_faults(checks: Any, observables: Any) -> tuple[Sparse, Sparse]:
    checks, observables = as_sparse(checks, "the checks"), as_sparse(observables, "the observables")
    if checks.shape[1] != observables.shape[1]:
        raise InputError("the checks and the observables must each have one column per fault")
    return checks, observables


def to_ints(matrix: Bits | Sparse) -> list[int]:
    if hasattr(matrix, "tocsr"):
        rows = matrix.tocsr()
        starts, columns = rows.indptr.tolist(), rows.indices.tolist()
        if rows.nnz <= 32 * rows.shape[0]:
            return [sum(1 << j for j in columns[a:b]) for a, b in pairwise(starts)]
        return [v for i in range(0, rows.shape[0], 64) for v in to_ints(rows[i : i + 64].toarray())]
    packed = np.packbits(np.asarray(matrix, np.uint8), axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def set_bits(row: int) -> Iterator[int]:
    """Yield the places of the set bits, from the lowest."""
    while row:
        lowest = row & -row
        yield lowest.bit_length() - 1
        row ^= lowest


def from_ints(rows: Sequence[int], width: int) -> Bits:
    size = (width + 7) // 8
    packed = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), np.uint8)
    return np.unpackbits(packed.reshape(len(rows), size), axis=1, count=width, bitorder="little")


def to_words(matrix: Bits | Sparse) -> NDArray[np.uint64]:
    """Return rows packed into at least one 64-bit word each, for kernels."""
    words = max(1, (matrix.shape[1] + 63) // 64)
    data = bytearray().join(row.to_bytes(8 * words, "little") for row in to_ints(matrix))
    return np.frombuffer(data, np.uint64).reshape(matrix.shape[0], words)


def from_words(words: NDArray[np.uint64], width: int) -> Bits:
    packed = np.ascontiguousarray(words).view(np.uint8)
    return np.unpackbits(packed, axis=-1, count=width, bitorder="little")


def sparse(rows: Any, columns: Any, shape: tuple[int, int]) -> Sparse:
    """Return the 0/1 CSR matrix that is the sum mod 2 of the given entries."""
    from scipy.sparse import csr_matrix

    places = np.asarray(rows, np.int64), np.asarray(columns, np.int64)
    return mod2(csr_matrix((np.ones(len(places[0]), np.uint8), places), shape=shape))


def from_columns(columns: Iterable[int], height: int) -> Sparse:
    """Return the sparse matrix whose columns are the bits of these integers."""
    rows = [list(set_bits(column)) for column in columns]
    places = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    return sparse([row for each in rows for row in each], places, (height, len(rows)))


def mod2(matrix: Bits | Sparse) -> Sparse:
    """Return a canonical 0/1 CSR copy. Sums that wrapped around in uint8 keep their parity."""
    from scipy.sparse import csr_matrix

    result = csr_matrix(matrix, dtype=np.uint8, copy=True)
    result.sum_duplicates()
    result.data &= 1
    result.eliminate_zeros()
    return result


def column_lists(matrix: Sparse) -> list[list[int]]:
    columns = mod2(matrix.T)
    return [columns.indices[a:b].tolist() for a, b in pairwise(columns.indptr.tolist())]


def random_words(count: int, seed: int = 0) -> NDArray[np.uint64]:
    return np.random.default_rng(seed).integers(0, 1 << 64, count, np.uint64)


def column_hashes(matrix: Bits | Sparse, keys: Ints | None = None) -> NDArray[np.uint64]:
    """Return, for each column, the XOR of the keys of its rows.

    The hashes add as the columns do.
    """
    columns = mod2(matrix.T)
    keys = random_words(matrix.shape[0]) if keys is None else keys
    sums = np.bitwise_xor.accumulate(np.append(np.uint64(0), keys[columns.indices]))
    return np.asarray(sums[columns.indptr[1:]] ^ sums[columns.indptr[:-1]])


def digest_of(*matrices: Sparse) -> str:
    """Return a hash of canonical sparse matrices, which is the same on every machine."""
    facts = np.concatenate([each for m in matrices for each in (m.shape, m.indptr, m.indices)])
    return hashlib.sha256(facts.astype("<i8").tobytes()).hexdigest()[:32]


def equal_columns(matrix: Sparse) -> tuple[Ints, Sparse]:
    """Return the first of each set of equal nonzero columns, and a row that marks each set."""
    used = np.flatnonzero(matrix.getnnz(axis=0))
    # Two different columns share a random 128-bit sum far more rarely than memory fails.
    halves = [column_hashes(matrix, random_words(matrix.shape[0], seed))[used] for seed in (0, 1)]
    hashes = np.column_stack(halves).view("V16").ravel()
    _, firsts, group = np.unique(hashes, return_index=True, return_inverse=True)
    rank = np.argsort(np.argsort(firsts))
    return used[np.sort(firsts)], sparse(rank[group], used, (len(firsts), matrix.shape[1]))


class Span:
    """A growing subspace. Each vector carries a tag, and tags add as the vectors do."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self.pivots: dict[int, tuple[int, int]] = {}
        for vector in vectors:
            self.add(vector)

    def __len__(self) -> int:
        return len(self.pivots)

    def __contains__(self, vector: int) -> bool:
        return not self.reduce(vector)[0]

    def reduce(self, vector: int, tag: int = 0) -> tuple[int, int]:
        """Clear leading bits while the span can; what is left is zero for a member."""
        find = self.pivots.get
        while pivot := find(vector.bit_length()):
            vector ^= pivot[0]
            tag ^= pivot[1]
        return vector, tag

    def remainder(self, vector: int, tag: int = 0) -> tuple[int, int]:
        """Return the least member of the vector's coset, which has no bit at any pivot."""
        rest = 0
        while vector:
            vector, tag = self.reduce(vector, tag)
            leading = 1 << vector.bit_length() >> 1
            rest, vector = rest | leading, vector ^ leading
        return rest, tag

    def insert(self, vector: int, tag: int = 0) -> tuple[int, int]:
        """Reduce a vector, and keep what is left if it is new."""
        heed_limit()
        vector, tag = self.reduce(vector, tag)
        if vector:
            self.pivots[vector.bit_length()] = vector, tag
        return vector, tag

    def add(self, vector: int, tag: int = 0) -> bool:
        """Return whether the vector was independent of the span, which now holds it."""
        return bool(self.insert(vector, tag)[0])


def lightened(vector: int, others: Sequence[int]) -> int:
    """Return a vector plus some others, each of which cleared more bits than it set."""
    while True:
        best = min((vector ^ other for other in others), key=int.bit_count, default=vector)
        if best.bit_count() >= vector.bit_count():
            return vector
        vector = best


def relations(vectors: Iterable[int]) -> tuple[Span, list[int]]:
    """Return the span, tagged by which vectors were summed, and a basis of the sums that vanish."""
    span, vanishing, vectors = Span(), [], list(vectors)
    rows: Iterable[tuple[int, int]] = ((row, 1 << index) for index, row in enumerate(vectors))
    if len(vectors) in _COMPILED_ROWS:
        from tdn.ring.large_spans import reduced_rows

        rows = reduced_rows(vectors)
    for row in rows:
        rest, tag = span.insert(*row)
        if not rest:
            vanishing.append(tag)
    return span, vanishing


def rank(matrix: Bits | Sparse) -> int:
    return len(Span(to_ints(matrix)))


def left_null_space(matrix: Bits | Sparse) -> Bits:
    """Return a basis of the rows v with v·matrix = 0."""
    return from_ints(relations(to_ints(matrix))[1], matrix.shape[0])


def echelon_form(matrix: Bits) -> Bits:
    """Return the reduced echelon basis of the rows, which depends on their span alone."""
    span = Span(to_ints(matrix[:, ::-1]))
    leading = [1 << length - 1 for length in sorted(span.pivots, reverse=True)]
    rows = [bit | span.remainder(bit)[0] for bit in leading]
    return np.ascontiguousarray(from_ints(rows, matrix.shape[1])[:, ::-1])


def independent_rows(matrix: Bits | Sparse, modulo: Bits | Sparse | None = None) -> list[int]:
    """Return the first rows that are independent of each other and of the rows of `modulo`."""
    span = Span(() if modulo is None else to_ints(modulo))
    return [index for index, row in enumerate(to_ints(matrix)) if span.add(row)]


def solve_left(matrix: Bits | Sparse, targets: Bits | Sparse) -> Bits | None:
    """Return some X with X·matrix = targets, or None."""
    span, _ = relations(to_ints(matrix))
    reduced = [span.reduce(target) for target in heeding(to_ints(targets))]
    if any(rest for rest, _ in reduced):
        return None
    return from_ints([tag for _, tag in reduced], matrix.shape[0])


def identity(size: int) -> Bits:
    return np.eye(size, dtype=np.uint8)


def inverse(matrix: Bits) -> Bits:
    result = solve_left(matrix, identity(len(matrix)))
    if result is None:
        raise InputError("the matrix has no inverse over GF(2)")
    return result


def matmul(first: Bits | Sparse, *others: Bits | Sparse) -> Bits:
    """Return the dense product mod 2 of dense or sparse factors."""
    product = first
    for factor in others:
        if hasattr(product, "tocsr") or hasattr(factor, "tocsr"):
            product = product @ factor
            product = product.toarray() if hasattr(product, "toarray") else product
        else:
            # BLAS is exact here: the sums stay below 2^24.
            product = (product.astype(np.float32) @ factor.astype(np.float32)).astype(np.int32)
        product = (product & 1).astype(np.uint8)
    return np.asarray(product)


def check_entries(count: int, what: str) -> None:
    if count > limits.MAX_ARRAY_ENTRIES:
        raise LimitError(f"{what} would be over the limit of {limits.MAX_ARRAY_ENTRIES:,} entries")


def check_products(count: int, size: int) -> None:
    if count * size**3 > limits.MAX_MATRIX_WORK:
        raise LimitError(f"about {count:,} products of {size} × {size} matrices are over the limit")


def power(matrix: Bits, exponent: int) -> Bits:
    check_products(exponent.bit_length(), len(matrix))
    base = inverse(matrix) if exponent < 0 else matrix
    result = identity(len(matrix))
    for digit in f"{abs(exponent):b}":
        result = matmul(result, result, base) if digit == "1" else matmul(result, result)
    return result


def all_sums(basis: Bits) -> Bits:
    """Return the nonzero sums: row v − 1 adds up the basis rows that the bits of v pick."""
    return matmul(from_ints(range(1, 1 << len(basis)), len(basis)), basis)


def smith_normal_form(matrix: Any) -> tuple[Bits, Bits, Bits]:
    """Return (U, D, W) over GF(2) with matrix = U·D·W, for a 0/1 matrix of any shape.

    U and W are invertible, and D is an identity block of the matrix's rank beside zeros.
    """
    matrix = as_matrix(matrix, "the matrix")
    height, width = matrix.shape
    row_basis = matrix[independent_rows(matrix)]
    coefficients = solve_left(row_basis, matrix)
    assert coefficients is not None
    diagonal = np.zeros((height, width), np.uint8)
    diagonal[: len(row_basis), : len(row_basis)] = identity(len(row_basis))
    return _completed(coefficients.T).T, diagonal, _completed(row_basis)


def _completed(rows: Bits) -> Bits:
    units = identity(rows.shape[1])
    return np.vstack([rows, units[independent_rows(units, modulo=rows)]])
