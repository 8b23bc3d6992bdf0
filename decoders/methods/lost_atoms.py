"""From the lost results of some shots to their priors."""

from typing import Any

import numpy as np

from decoders.model.envelopes import add_faults
from decoders.model.error_model import ErrorModel
from decoders.model.loss_model import LossModel
from decoders.model.shots import ShotChecker, ShotError, Shots
from decoders.ranking.loss_times import LossTimes
from tdn import InputError
from tdn.interface import Floats, Ints


class LostAtoms:
    """`usual` has the priors of a shot without losses, for all faults that a loss can make."""

    def __init__(self, model: ErrorModel, usual: Floats) -> None:
        if not isinstance(model, LossModel):
            raise InputError(
                "this decoder knows of no loss; give from_dem the stim circuit and its rate of loss"
            )
        self._losses, self._usual = model.losses, usual
        self.checker = ShotChecker(self._losses.result_count, is_of_losses=True)

    def shaped(self, lost: Any, shots: int, packed: bool) -> Ints:
        """Return an array with a row of the right length for each shot."""
        rows = self.checker.shaped(lost, packed)
        if len(rows) < shots:
            raise ShotError(len(rows), "has no row in lost: there are more shots than rows")
        if len(rows) > shots:
            raise InputError(f"lost has a row for shot {shots}, but there are only {shots} shots")
        return rows

    def priors(self, shots: Shots, times: LossTimes | None) -> Floats:
        """Return a row for each shot. Without `times`, those of each loss are mixed."""
        assert shots.lost is not None
        atoms = list(map(self._losses.atoms_of, shots.lost, shots.numbers.tolist()))
        priors = np.tile(self._usual, (len(atoms), 1))
        if not (lossy := [shot for shot, own in enumerate(atoms) if own]):
            return priors
        every = [(shot, atom) for shot in lossy for atom in atoms[shot]]
        owners = np.concatenate([np.full(len(atom.faults), shot) for shot, atom in every])
        if times is None:
            chances = np.concatenate([atom.mixed for _, atom in every])
        else:
            chances = times.chances(shots.bits[lossy], [atoms[shot] for shot in lossy])
        add_faults(priors, owners, np.concatenate([atom.faults for _, atom in every]), chances)
        return priors
