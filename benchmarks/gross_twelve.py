"""python benchmarks/gross_twelve.py [SECONDS]: has the gross code distance 12 at 8 or 9 steps?

The families of schedules take turns on one thread, until each is refuted or the time is spent.
"""

import sys
from contextlib import suppress

from common import heading, row

import tdn
from tdn.schedules.search import Search
from tdn.support.clock import Clock

DISTANCE, STEPS, TURN_SECONDS = 12, (8, 9), 20


def main(seconds: float = 3600) -> None:
    clock = Clock(seconds)
    search = Search(tdn.named("gross"), DISTANCE, 0, float("inf"), clock)
    numbers = range(len(search.symmetries))
    families = [search.family(steps, number) for number in numbers for steps in STEPS]
    with suppress(TimeoutError):
        while open_ := [family for family in families if family.refuted > DISTANCE]:
            for family in open_:
                # The smaller a family is, the likelier it is to be settled.
                turn = Clock(TURN_SECONDS * (4 / len(family.symmetry.gate_moves)) ** 2 / 4)
                turn = Clock(TURN_SECONDS) if not family.symmetry.check_moves else turn
                while turn.left > 0 and family.refuted > DISTANCE:
                    if found := family.attempt(DISTANCE, DISTANCE, search.memories, clock):
                        print(f"Found: {search.schedule(found)}", flush=True)
                        return
                print(
                    family.steps,
                    family.symmetry.name,
                    family.tried,
                    family.refuted,
                    file=sys.stderr,
                )
    heading("Schedules tried", ["Times repeat on", *(f"{steps} steps" for steps in STEPS)])
    for number in numbers:
        own = (search.family(steps, number) for steps in STEPS)
        cells = (f"{f.tried:,}" + ", and none is left" * (f.refuted <= DISTANCE) for f in own)
        row(search.symmetries[number].name, *cells)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
