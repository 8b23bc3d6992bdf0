"""The numbers that trade time for accuracy: one record for each algorithm. Gaps are in nats.

None of them can break the guarantee. They are round values from trials, not optima. Each record
names the cases by which its numbers are judged; measure those before and after a change.
"""

import math
from typing import NamedTuple


class Schedule(NamedTuple):
    """A shot stops after `legs` legs or `solutions` solutions, or once `agreement` of them share
    the lowest cost. The first leg has the memory `first_strength`, the others a random one.

    Its range, from `weakest` to `strongest`, is that of the Relay-BP paper.
    """

    iterations: int
    legs: int = 1
    solutions: int = 1
    agreement: int = 1
    scale: float = 0.9
    first_strength: float = 0.0
    weakest: float = -0.24
    strongest: float = 0.66

    def times(self, effort: float) -> "Schedule":
        counts = ("legs", "solutions", "agreement")
        return self._replace(**{name: math.ceil(getattr(self, name) * effort) for name in counts})


class AutoTuning(NamedTuple):
    """The stages of `auto`. Chosen for failures against time in `benchmarks/code_capacity.py`."""

    # All sets of so many faults can be searched, which is exact.
    tiny_part: int = 20
    # Up to so many faults BP is cheap, and fails up to a fifth less often than correlated matching.
    small_part: int = 1_000
    # Up to so many it is still worth its time, if matching would take many faults for two.
    medium_part: int = 2_000
    # With more faults on a check, as in a circuit, min-sum is too weak to go before the ranking.
    circuit_degree: int = 60
    # A model of no known code counts as a circuit from so many on.
    small_circuit_degree: int = 24
    # Up to this effort, a graph-like model gets matching alone.
    matching_effort: float = 0.25
    # A circuit's search may have this many leaves a shot for each fault, a fifth of BP's time.
    leaves_per_fault: float = 0.1
    # It may always have so many, which take a few microseconds.
    cheap_leaves: int = 2_000
    # A larger circuit, in detectors times projections, gets no estimate of its distance.
    witnessed_entries: int = 1 << 25
    # With no distance to aim at, the exact search goes as deep as a tree of this size allows.
    small_tree: int = 10_000
    # Nodes for a doubtful shot beyond the guarantee, at effort 1. More seldom find anything.
    search_nodes: int = 2_000
    # Seeded shots that tell how well BP does. More make the choice steadier, and the build slower.
    trial_shots: int = 128
    # Where BP leaves less than this share, Relay-BP settles them sooner than ranking does.
    hard_share: float = 0.05
    # Where it leaves more than this, matching is worth its time.
    weak_bp_share: float = 0.3
    # Matching confirms a class only if d_Σ is this share of d, as it is often wrong below that.
    least_d_sigma: float = 0.6
    # So many graphs must then agree. More send more shots on to the ranking.
    confirming_graphs: int = 15
    # BP for every shot of a code. More iterations solve few more shots.
    first_bp: Schedule = Schedule(12)
    # What it finds within so many iterations is accepted. More is quicker, and fails more often.
    trusted_iterations: int = 4
    # Relay-BP for the rest, at effort 1. More legs and agreeing solutions fail less, but slowly.
    relay: Schedule = Schedule(30, 150, 20, 5, scale=1.0, first_strength=0.125)
    # The same two for what matching leaves of a circuit, where an iteration is far dearer.
    circuit_first_bp: Schedule = Schedule(12, scale=0.7)
    circuit_relay: Schedule = Schedule(30, 40, 4, 2, scale=1.0, first_strength=0.125)
    # Short runs that order an OSD where Relay-BP found little. They differ, so that one may serve.
    before_osd: tuple[Schedule, ...] = (
        Schedule(12, scale=0.625),
        Schedule(12),
        Schedule(30, scale=0.75),
    )


class LocalSearchTuning(NamedTuple):
    """OSD and local search. Chosen for failures against time in `benchmarks/circuits.py`."""

    # Loops that every elimination closes. More reach further from the OSD solution, but slowly.
    fewest_loops: int = 128
    # A loop that adds more faults than this is dropped: long ones cost most and seldom help.
    most_surplus: int = 10
    # So many loops are set aside for other classes, where a gap is wanted. Fewer miss more rivals.
    rival_loops: int = 32
    # Kicks for each 64 loops, within the class and again out of it. Each costs a descent.
    kicks: int = 2
    # Solutions that are kept for a shot. Each is crossed with the best after every search.
    solutions: int = 8
    # Later runs close more loops, up to this run. Only the hardest shots get so far.
    last_growing_run: int = 8
    # A loop that costs more than this adds under 1% to its class, and is not counted.
    cheap_loop: float = 5.0
    # A later elimination moves a good solution's faults forward by this much. More explores less.
    incumbent_bonus: float = 4.0
    # So many of the cheapest solutions take turns at that. With fewer, late rivals stay too dear.
    favoured_solutions: int = 4
    # It moves all faults by Gumbel noise of this size. More explores more.
    order_noise: float = 0.8
    # Later runs of BP differ by this spread in the logarithms of their priors.
    prior_noise: float = 0.5
    # That spread is so many times as wide for the projections that an earlier pass chose.
    hint_noise: int = 3
    # A fault moves forward by this much if it has a projection that an earlier pass chose.
    hint_bonus: float = 10.0
    # BP in float32 fails on rarer faults, so a greater median weight is scaled down to this.
    greatest_median_weight: float = 11.0
    # Weights below this are never scaled, so that likely faults stay apart from erased ones.
    unscaled_weight: float = 4.5
    # Surprisal beyond this is taken off a shot's margin, since BP may then have missed the class.
    usual_surprisal: float = 4.0
    # Meeting no rival counts for no more than this gap, so that a lost BP still shows.
    widest_gap: float = 30.0
    # A run that moves the gap by less than this has left it stable.
    gap_tolerance: float = 0.25


class CascadeTuning(NamedTuple):
    """Chosen in `benchmarks/circuits.py`, so that the quick pass adds few failures."""

    # BP's iterations among few faults. With more it only grows overconfident.
    fewest_iterations: int = 4
    # It gets one more for every so many faults that a shot is expected to have.
    faults_per_iteration: int = 16
    # It never gets more than these, since local search mends the rest more cheaply.
    most_iterations: int = 10
    # Loops for each fired detector in the quick pass. Fewer leave more shots to the full one.
    quick_loops: int = 6
    # The same in the full pass, where more find likelier solutions.
    full_loops: int = 10
    # The same for a gap, where more find more of the rival class.
    gap_loops: int = 14
    # Shots with a smaller margin always get the full pass. More fails less, and takes longer.
    narrowest_margin: float = 4.5
    # Shots with a larger one never do.
    widest_margin: float = 12.0
    # Without a second basis BP is far weaker, and shots below this margin get the deep full pass.
    deep_margin: float = 17.0
    # Where shots bring their own priors, no calibration is possible, and this is the margin.
    uncalibrated_margin: float = 8.0
    # Each doubling of the effort widens the margin by this much.
    margin_per_doubling: float = 1.5
    # At least this share of shots gets the full pass. Where failures are rare, it holds most.
    full_share: float = 0.015
    # BP on one basis errs more the longer it runs, so each iteration needs so many nats of gap.
    gap_per_iteration: float = 10
    # What BP solves is all accepted if under a twentieth of that has a gap below this.
    safe_gap: float = 16.0
    # So it is where BP solves less than this share, as the other shots then hold most failures.
    converging_share: float = 0.96
    # Otherwise about this share of it is, from the earliest iterations. The rest is searched.
    trusted_share: float = 0.8
    # Its doubt must then be below this. Less sends more shots to OSD.
    doubt: float = 0.3
    # The same on one basis, which is tried first if it settles this share of the shots.
    one_basis_doubt: float = 0.1
    one_basis_share: float = 0.35
    # Distrust of BP sends at most this share of shots more to the full pass.
    distrusted_share: float = 0.003
    # The full pass seeks a rival where the quick one met none within this gap.
    close_gap: float = 5.0
    # With more observables than these, the few loops that it sets aside seldom meet the right one.
    few_observables: int = 4
    # Nor are they affordable if more than this share of shots get the full pass.
    seeking_share: float = 0.04
    # With under this share, the full pass seeks rivals for every shot and runs longer.
    rare_share: float = 0.02
    # It then takes all shots below this margin.
    rare_margin: float = 13.0
    # With few observables a close rival is easily missed, so the margin is wider by this much.
    spare_margin: float = 3.0
    # Each run of the full pass closes so many more loops for each fired detector.
    more_loops: int = 2
    # Shots times faults for a calibration, which so takes about as long for any model.
    calibration_entries: int = 1 << 23
    # Erasures are peeled off a few at a time, so a small model with priors gets so many iterations.
    peeling_iterations: int = 12
    # Up to this many faults, plain BP or one elimination seldom misses the likeliest correction.
    small_model: int = 600


class FullPassTuning(NamedTuple):
    """How long the full pass goes on at effort 1. `benchmarks/one_basis.py` has the deep one."""

    # Eliminations after each run of BP. The later ones search around the solutions so far.
    eliminations: int = 2
    # The most runs of BP. Only the hardest shots use them all.
    runs: int = 30
    # A shot is done once its gap has been stable for so many runs.
    stable_runs: int = 5
    # That number halves with every so many nats of the gap.
    halving_gap: float = 2.5


class FrontierTuning(NamedTuple):
    """The frontier. Chosen for failures against time in `benchmarks/near_optimum.py`."""

    # With more open detectors and observables, it gains too little on the usual full pass.
    widest: int = 42
    # Shots with a smaller margin after the quick pass are crossed, and then again backwards.
    margin: float = 10.0
    # After matching, this share of shots is ranked, by their closest rivals.
    ranked_share: float = 1.0
    # Iterations of the BP that weighs the states. With more it grows overconfident.
    iterations: int = 3
    # States are kept down to so many nats below the best. Each nat takes 1.4 times as long.
    depth: float = 8.0
    # That grows by this times the logarithm of the effort.
    depth_per_effort: float = 2.0
    # Below the known correction's state they are kept for so many nats less.
    known_lead: float = 3.0
    # The most states at effort 1, and at any effort.
    states: int = 2_000
    most_states: int = 100_000


class RegionTuning(NamedTuple):
    """The regions of a large shot. Chosen for time and failures in `benchmarks/large_codes.py`."""

    # A path through a fault is as long as BP's surprisal of it, up to this, plus the shortest step.
    longest_step: float = 8.0
    shortest_step: float = 1.0
    # The radius of the first regions. With more, they merge sooner.
    first_radius: float = 4.0
    # Each round widens the regions that are left by this factor.
    growth: float = 1.3
    # Iterations of BP in each attempt. Where a region grows too large, other beliefs often help.
    iterations: tuple[int, ...] = (7, 4, 14)
    # A region may have this share of all checks, and this share of the fewest around a logical.
    # With twice as much, the pass fails far more often than the ranking does.
    share_of_model: float = 1 / 8
    share_of_ball: float = 1 / 4
    # It never has more checks than these, as its elimination takes their square in memory.
    most_checks: int = 8_000
    # The pass is not worth its BP unless a region may have so many checks, or in a circuit so many.
    fewest_checks: int = 48
    fewest_detectors: int = 256
    # Nor is it unless it solves this share of seeded shots, or so many where the others are quick.
    solved_share: float = 0.5
    medium_solved_share: float = 0.95
    # With more faults than these, it takes the place of BP's restarts and of a calibration.
    large_part: int = 6_000
    # With more than these it needs no seeded shots, as its BP is cheap beside any other pass.
    untried_part: int = 20_000
    # A logical is sought around so many checks, among at most so many others.
    probes: int = 5
    probed_checks: int = 3_000


class ClusterTuning(NamedTuple):
    """The search of heavy clusters. Chosen for the failures in `benchmarks/tight_sets.py`."""

    # A cluster of fewer faults is left alone, as BP finds whatever is lighter.
    fewest_faults: int = 5
    # So is one that explains more detectors. It is seldom far from its lightest.
    most_fired: int = 26
    # A cluster is heavy if it weighs this much more than is usual for its detectors.
    excess: float = 14.0
    # In dense noise faults touch by chance, and it takes this much more for each 1% of the
    # detectors that fire beyond the `sparse_share`.
    excess_per_percent: float = 1.5
    sparse_share: float = 0.04
    # The faults of so many of its detectors are assumed in turn, each with a run of BP.
    checks: int = 4


class LossTuning(NamedTuple):
    """The times at which atoms were lost. Chosen for the failures in `benchmarks/loss.py`."""

    # Iterations of the BP that infers them.
    iterations: int = 5
    # Each moves a message by this share of the way. With more it grows overconfident.
    step: float = 0.5
    # The priors keep this share of the mixed ones, so that a class that BP missed still competes.
    mixed_share: float = 0.1


class GapTuning(NamedTuple):
    """The factor on estimated gaps. Chosen for the counts by gap in `benchmarks/gaps.py`."""

    # The factor where seeded shots cannot tell, and how far those of most models are from it.
    usual_slope: float = 0.78
    slope_spread: float = 0.1
    # The same on a graph-like or a small model, where the search misses few rivals.
    graph_slope: float = 0.92
    # A small model can afford so many stable runs at any gap, and then needs no seeded shots.
    small_stable_runs: int = 6
    # The first seeded shots, which show how often shots fail.
    pilot_shots: int = 64
    # They go on until so many failures are expected. More fit better, and delay the first gap.
    enough_failures: int = 300
    # They stop at once if not even so many are within reach.
    fewest_failures: int = 20
    # The most shots times faults.
    trial_entries: int = 8_000_000
    # The factor applies up to this gap. Beyond it too few shots fail to tell.
    widest_fitted: float = 12.0


class RivalPathTuning(NamedTuple):
    """Which matched shots are ranked. Chosen on the surface codes of `benchmarks/circuits.py`."""

    # This share of shots, by their closest rivals. More fails less often, and takes longer.
    ranked_share: float = 0.08
    # No shot is ranked whose gap is this far beyond that of the closest seeded shots.
    beyond_closest: float = 7.0
    # Shots with a closer rival are always ranked.
    narrowest_gap: float = 5.0
    # Shots with none so close never are.
    widest_gap: float = 22.0
    # The search goes this much further than a lightest logical calls for. More misses less.
    spare_length: float = 2.0
    # At most this share of shots gets the full pass, which takes fifty times as long as matching.
    full_share: float = 0.003
    # The same as a margin.
    widest_margin: float = 3.0
    # The guarantee's tree has at most so many leaves, so that it is as quick as matching.
    search_leaves: int = 200


class WindowTuning(NamedTuple):
    """Chosen in `benchmarks/streaming.py`, so that windows fail about as often as the whole."""

    # No window is shorter. A longer one fails less often, and waits longer for its rounds.
    shortest: int = 8
    # The other basis's detectors are evidence from so many rounds before a window's start.
    lookback: int = 1
    # Information sets for the distance that sizes the windows. Fewer may give longer windows.
    witness_attempts: int = 12
    # With fewer detectors, a batch is as quick decoded whole.
    long_detectors: int = 1_000
    # Matching is exact and no slower on a long model, so it gets windows only to save memory.
    long_matched_faults: int = 300_000
    # With fewer faults, a stream is quick enough without a site in each lane.
    streamed_faults: int = 2_000
    # BP on sites updates whole orbits at once, which is slower to converge by so many iterations.
    site_iterations: int = 2
    # BP resumes from a quiet shot's messages, but from none below this, which would underflow.
    surest_quiet_message: float = 0.01
    # A stream's OSD takes what BP gave greater odds than these. Less solves more, less safely.
    believed_odds: float = 0.011
    # The usual sizes allow for measurements whose weight is less than the data's by this factor.
    timelike_allowance: float = 1.5


class SplittingTuning(NamedTuple):
    """When a model counts as graph-like. Chosen between stim's surface and colour circuits."""

    # Each hyperedge that fits a shot costs one more matching, so they must be a small share.
    hyperedge_share: float = 0.1
    # They are tried one at a time, so a detector must have few, or they are confused.
    hyperedges_per_detector: float = 4
    # So must a shot.
    hyperedges_per_shot: float = 1.5
    # If they have less than this share of all probability, they may be as many as they like.
    negligible_share: float = 1e-3
    # With more faults than this share taken for two, BP fails less often than matching.
    misleading_share: float = 0.1
    # With more than this share of all probability on such faults, every shot is worth ranking.
    unfaithful_share: float = 0.01


class PauseTuning(NamedTuple):
    """Ctrl-C and time limits act only between calls of a kernel. See `benchmarks/budgets.py`."""

    # A call takes at most so many steps, each an edge of BP or a node of a tree: under a second.
    work: float = 1e8
    # The ranking's first call makes this many runs of BP, over the number of edges.
    first_runs_by_edges: float = 1e5
    # Its later calls are sized to take so many seconds.
    seconds: float = 0.2
    # A call of the exact search takes at least so many shots, as nearly all are far quicker.
    fewest_shots: int = 128


AUTO = AutoTuning()
LOCAL_SEARCH = LocalSearchTuning()
CASCADE = CascadeTuning()
FULL_PASS = FullPassTuning()
DEEP_PASS = FullPassTuning(eliminations=3, runs=90, stable_runs=15, halving_gap=3.0)
FRONTIER = FrontierTuning()
REGIONS = RegionTuning()
CLUSTERS = ClusterTuning()
LOSS = LossTuning()
GAPS = GapTuning()
RIVAL_PATHS = RivalPathTuning()
WINDOWS = WindowTuning()
SPLITTING = SplittingTuning()
PAUSES = PauseTuning()
