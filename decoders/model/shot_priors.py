"""Priors that differ from shot to shot: checking them, and turning them into those of faults."""

import copy
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from decoders.model.code_noise import CodeModel
from decoders.model.error_model import ErrorModel
from decoders.model.shots import ShotError, is_one_shot
from tdn import InputError
from tdn.interface import Floats, described

# Merging the same lines in another order changes the last bits.
_SAME_PRIOR = 1e-9


class ShotPriors:
    """`model` is the given one, and after its faults any that only a shot's priors allow."""

    def __init__(self, model: ErrorModel) -> None:
        self.model = self._given = model
        self._widths = {model.fault_count: "fault"}
        if isinstance(model, CodeModel):
            self._widths[model.block.n] = "qubit"
        elif (lines := model._lines) is not None:
            self._widths = {len(lines.priors): "error line of the flattened model"}
            if count := lines.impossible.shape[1]:
                checks = sparse.hstack([model.checks, lines.impossible[: model.detector_count]])
                flips = sparse.hstack([model.observables, lines.impossible[model.detector_count :]])
                self.model = ErrorModel(checks, np.pad(model.priors, (0, count)), flips)

    def shaped(self, priors: Any, shots: int) -> Any:
        """Return an array with a row of a right length for each shot.

        One row may serve them all.
        """
        lengths = ", or ".join(f"{width}, one per {unit}" for width, unit in self._widths.items())
        expected = f"each shot needs a row of {lengths}"
        try:
            array = np.asarray(priors.toarray() if hasattr(priors, "toarray") else priors)
        except ValueError:
            sizes = [len(row) if is_one_shot(row) else -1 for row in priors]
            wrong = (i for i, n in enumerate(sizes) if n not in self._widths or n != sizes[0])
            raise ShotError(next(wrong, 0), f"has priors of the wrong length; {expected}") from None
        if not shots and not array.size:
            return np.zeros((0, next(iter(self._widths))))
        if array.ndim == 1 and array.dtype.kind in "iuf":
            array = array[None]
        if array.ndim == 2 and len(array) == 1:
            array = np.broadcast_to(array, (shots, array.shape[1]))
        if array.ndim != 2:
            found = f"the shape {array.shape}" if array.ndim else described(priors)
            raise ShotError(0, f"has no row of its own in priors, which is {found}; {expected}")
        if array.shape[1] not in self._widths:
            raise ShotError(0, f"has {array.shape[1]} priors, but {expected}")
        if len(array) < shots:
            raise ShotError(len(array), "has no row of priors: there are more shots than rows")
        if len(array) > shots:
            raise InputError(f"there are priors for shot {shots}, but only {shots} shots")
        if array.dtype.kind not in "iuf":
            wrong = (i for i, row in enumerate(priors) if np.asarray(row).dtype.kind not in "iuf")
            raise ShotError(next(wrong, 0), "has priors that are not numbers from 0 to 1")
        return array

    def of_faults(self, rows: Floats) -> Floats:
        given = self._given
        if given._lines is not None:
            return given._lines.merged(rows)
        if isinstance(given, CodeModel) and rows.shape[1] != given.fault_count:
            return given._fault_priors(rows)
        return rows

    def are_usual(self, rows: Floats) -> Any:
        """Return which rows of priors of the faults rank all corrections as the model's own do."""
        own = self.model.priors
        if not len(own):
            return np.ones(len(rows), bool)
        if 0 < own.min() == own.max() < 0.5:
            least, most = rows.min(axis=1), rows.max(axis=1)
            return (least > 0) & (least == most) & (most < 0.5)
        return (np.abs(rows - own) <= _SAME_PRIOR * np.minimum(own, 1 - own)).all(axis=1)

    def model_with(self, row: Floats) -> ErrorModel:
        """Return the model with these priors of the faults.

        It keeps the code's geometry, if it can.
        """
        count = self._given.fault_count
        model = copy.copy(self.model if row[count:].any() else self._given)
        for name in list(vars(model)):
            if isinstance(getattr(type(model), name, None), cached_property):
                delattr(model, name)
        model.priors = row[: model.fault_count]
        return model


def checked_priors(chunk: Any, start: int) -> Floats:
    """Return rows of `shaped` from shot `start` on, if they are probabilities."""
    rows = np.ascontiguousarray(chunk, np.float64)
    if not (rows.min(initial=0) >= 0 and rows.max(initial=1) <= 1):
        shot, column = np.argwhere(~((rows >= 0) & (rows <= 1)))[0]
        raise ShotError(
            start + int(shot),
            f"has the prior {rows[shot, column]} in column {column}; it must be from 0 to 1",
        )
    return rows
