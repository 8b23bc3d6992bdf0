"""The numbers that trade time for accuracy in experiments, as `decoders/tuning.py` has others."""

from typing import NamedTuple


class EstimateTuning(NamedTuple):
    """Rare failures. Chosen so that the intervals hold in `benchmarks/rare_failures.py`."""

    # Until shots fail, each weight is so many times the last. More is quicker, but overshoots.
    climb: float = 1.3
    # A weight is counted, and so exact, once that takes at most so many times its samples so far.
    count_factor: float = 8
    # The lightest open weight is counted once that takes at most this share of the work so far.
    count_share: float = 0.25
    # The share of a fit's variance that is taken to go when the samples reach one stratum lower.
    step_down: float = 0.2
    # A stratum with so many failures speaks for itself. Lighter ones are extrapolated.
    enough_failures: int = 8
    # The fit takes failing shares up to this. More gives it more counts, but f bends there.
    fit_share: float = 0.1
    # It also keeps within so many times the share of the lightest sampled stratum.
    fit_range: float = 300
    # A count has no noise, but the fit's formula is not exact, so it weighs as so many failures.
    count_worth: int = 1000
    # Where the fit and a weight's own samples disagree, their limits stay this factor apart.
    leeway: float = 4
    # Least failing sets overlap, so f may grow slower than C(w, c). Its limits widen this much.
    overlap: float = 2.0
    # The most of the time that goes to a circuit's distance and its lightest logical sets.
    counting_share: float = 0.3
    # They get at most so many seconds. More reach a greater distance.
    counting_seconds: float = 30
    # The share of the time for logicals up to two faults heavier, which raise the lower limit.
    heavier_share: float = 0.1
    # They get at most so many seconds, which list as many as the memory allows.
    heavier_seconds: float = 200
    # They get so many seconds if the call has no limit.
    usual_heavier_seconds: float = 2
    # A fault more gives about so many times the logicals: 100 and 53 on the gross circuit.
    logical_growth: float = 100
    # A slow machine lists so many in a second. The gross circuit's come at 250,000.
    logicals_per_second: float = 100_000
    # Beyond so many halves of logicals, a sample of them stands for all. More take more memory.
    kept_halves: int = 4_000_000
    # The core of at most one failure is sought in so many shots. One takes about 150 decodings.
    shots_per_core: int = 500
    # Cores are measured up to so many times the onset. Larger ones add nothing at light weights.
    core_range: int = 3
    # A fault leaves a core if the rest fails amid fresh faults in two of so many tries.
    refills: int = 8
    # The fresh faults are this share of those that failed, so that they hardly ever fail alone.
    refill_share: float = 0.2
    # At most so many faults are expected to leave a core in that way.
    idle_faults: int = 4
    # The share of a fit's variance that is taken to go when twice as many parts are examined.
    core_gain: float = 0.5


class ThresholdTuning(NamedTuple):
    """Thresholds. Chosen so that the intervals hold in `benchmarks/thresholds.py`."""

    # The smallest torus of a plane code is so many sites wide, for matching, and over many rounds.
    side: int = 8
    matched_side: int = 12
    repeated_side: int = 4
    # A rate of the search gets these numbers of shots in turn, until its side is clear.
    search_shots: tuple[int, ...] = (64, 256, 1024, 4096)
    # It gets no more than take this share of all the time.
    search_share: float = 0.04
    # One block fails less often than another if it leads by so many standard errors.
    sure_lead: float = 3.0
    # With fewer failures than this a rate is below the crossing, and with this share of a guess's
    # it is above.
    rare_failures: float = 0.005
    saturated: float = 0.99
    # It is also below if the largest block seems better, with under this share of a guess's.
    seldom: float = 0.1
    lowest_rate: float = 1e-4
    # The first window reaches so far in ln p. Later ones reach so far in the log odds of failure.
    first_window: float = 0.12
    window_odds: float = 0.8
    widest_window: float = 0.3
    # The stages take these shares of the time that is left, or of the shots.
    stages: tuple[float, ...] = (0.1, 0.25, 1.0)
    most_shots: int = 10_000_000
    # The log odds drift by about this over √n. The toric code has ±0.5, by the parity of its side.
    drift: float = 1.0
    # This share of that stays unknown on the largest block, whatever the counts.
    unknown_drift: float = 0.25


ESTIMATE = EstimateTuning()
THRESHOLD = ThresholdTuning()
