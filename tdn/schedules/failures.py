"""How often a schedule's circuit is expected to fail, from its light logical sets of faults."""

import math

import numpy as np

from tdn.circuits.hardware import Hardware
from tdn.distance.circuits.counting import basis_logicals
from tdn.distance.circuits.model import CircuitFaults
from tdn.faults.dem import read_dem
from tdn.faults.stim_models import analyzed
from tdn.ring.gf2 import Floats
from tdn.schedules.memory import memory_experiment
from tdn.schedules.schedule import Schedule
from tdn.support.clock import Clock
from tdn.tuning import SCHEDULES


def failures_by_weight(
    schedule: Schedule, noise: Hardware, weight: int, clock: Clock, threads: int
) -> Floats:
    """Return what the logicals of each weight up to this add to a few rounds' failures in both
    bases.

    A decoder fails if half of a logical's faults happen. That has about the chance
    C(w, w/2)/2 · ∏√p, with p the summed probability of all that looks like each fault in its basis.
    """
    totals, block = np.zeros(weight + 1), schedule.block
    for basis in "ZX":
        circuit = memory_experiment(
            block, schedule._timetable, noise, SCHEDULES.ranked_rounds, basis
        )
        read = read_dem(analyzed(circuit))
        for system in CircuitFaults(read.system, read.priors).symmetric_systems:
            priors = np.bincount(system.basis.images, read.priors)[: system.fault_count]
            rows = basis_logicals(system, weight, clock, threads)
            chances = np.append(np.sqrt(priors), 1)[rows].prod(axis=1)
            totals += np.bincount((rows >= 0).sum(axis=1), chances, weight + 1)
    return np.asarray(totals * [math.comb(w, w // 2) / 2 for w in range(weight + 1)])
