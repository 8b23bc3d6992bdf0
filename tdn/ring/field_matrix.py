"""A galois array on which `**` and `*` are the matrix power and product.

galois takes a subclass for another field and will not mix the two. So every operation here is
handed to a plain GF(2) view.
"""

from typing import Any

import galois
import numpy as np

from tdn.ring.operators import is_square, matrix_power, typeset

_OWN_METHODS = frozenset(
    name
    for name, value in vars(galois.FieldArray).items()
    if callable(value) and not name.startswith("_")
)


def _plain(value: Any) -> Any:
    if isinstance(value, FieldMatrix):
        return np.asarray(value).view(galois.GF2)
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    if type(value) is dict:
        return {key: _plain(item) for key, item in value.items()}
    return value


def _wrapped(value: Any) -> Any:
    return value.view(FieldMatrix) if isinstance(value, galois.GF2) and is_square(value) else value


def field_matrix(matrix: Any) -> Any:
    return _wrapped(galois.GF2(np.array(matrix, np.uint8)))


class FieldMatrix(
    galois.GF2,  # type: ignore[misc]
    characteristic=2,  # type: ignore[call-arg]
    degree=1,
    order=2,
    irreducible_poly_int=3,
    is_primitive_poly=True,
    primitive_element=1,
):
    """A square `galois.GF2` array. `P**n` is the matrix power, and `P * Q` is `P @ Q`."""

    def __pow__(self, exponent: Any) -> Any:
        if not is_square(self):
            return _plain(self) ** exponent
        return field_matrix(matrix_power(self, exponent))

    def __mul__(self, other: Any) -> Any:
        if is_square(self) and isinstance(other, galois.GF2) and other.ndim:
            return self @ other
        return _wrapped(_plain(self) * _plain(other))

    def __rmul__(self, other: Any) -> Any:
        if is_square(self) and isinstance(other, galois.GF2) and other.ndim:
            return other @ self
        return _wrapped(_plain(other) * _plain(self))

    __ipow__, __imul__ = __pow__, __mul__
    _repr_latex_ = typeset

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return _wrapped(getattr(ufunc, method)(*_plain(inputs), **_plain(options)))

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return _wrapped(function(*_plain(arguments), **_plain(options)))

    def __getitem__(self, key: Any) -> Any:
        return _wrapped(_plain(self)[key])

    def __getattribute__(self, name: str) -> Any:
        if name in _OWN_METHODS:
            return getattr(_plain(self), name)
        return super().__getattribute__(name)

    def __reduce__(self) -> tuple[Any, ...]:
        return field_matrix, (np.asarray(self),)
