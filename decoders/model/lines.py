"""The error lines of a detector error model, and the faults that they merge into."""

from typing import NamedTuple

import numpy as np

from decoders.model.parity import Parity
from tdn.interface import Bits, Floats, Sparse, odd_probability


class Lines(NamedTuple):
    """priors: of the lines, in the order of the flattened model.

    members: a row for each fault marks its lines. The model's own faults come first.
    impossible: what the other faults flip, whose lines all have probability 0.
    """

    priors: Floats
    members: Sparse
    impossible: Sparse

    def merged(self, rows: Floats) -> Floats:
        """Return rows of priors of the lines as rows of priors of the faults."""
        if self.members.nnz == self.members.shape[0]:
            return np.take(rows, np.asarray(self.members.indices), axis=1)
        return np.ascontiguousarray(odd_probability(self.members, rows.T).T)

    def likeliest(self, faults: Bits, rows: Floats | None) -> Bits:
        """Return the likeliest lines that make each row of faults, under `rows` of priors if given.

        Lines take their likelier values. Where that gives a fault the wrong value, its least
        certain line changes.
        """
        priors = self.priors[None] if rows is None else rows
        lines = np.broadcast_to(priors > 0.5, (len(faults), priors.shape[1])).astype(np.uint8)
        wrong = Parity(self.members[: faults.shape[1]])(lines) ^ faults
        doubts = np.broadcast_to(np.minimum(priors, 1 - priors), lines.shape)
        starts, members = self.members.indptr, self.members.indices
        for shot, fault in zip(*np.nonzero(wrong), strict=True):
            own = np.sort(members[starts[fault] : starts[fault + 1]])
            lines[shot, own[doubts[shot, own].argmax()]] ^= 1
        return lines
