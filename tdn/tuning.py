"""The numbers that trade time against the quality of a result: one record for each algorithm.

None of them can make an answer wrong. They are round values from trials, not optima. Each record
names the cases by which its numbers are judged; measure those before and after a change.
"""

from typing import NamedTuple


class WitnessTuning(NamedTuple):
    """Chosen to reach the published distances in `tests/data`: see `benchmarks/design.py`."""

    # The quick search is sized in operations on words, so that a seed fixes its result.
    quick_work: float = 5e8
    # A small system gets less: this much for each fault.
    quick_work_per_fault: float = 1e6
    # Work on one order of the faults. More suits dense codes, and less tries more orders.
    order_work: float = 2e7
    # What an order is charged besides, for its time in Python.
    order_overhead: float = 5e6
    # An elimination takes only the first so many faults, since its time grows as their cube.
    eliminated_faults: int = 4_000
    # Pairs are tried among so many columns, in a time that grows as their square.
    paired_columns: int = 1_024
    # Of a long search, this share of the work looks among the sets that a subgroup fixes.
    fixed_share: float = 0.3
    # A subgroup's generators have at most this order, if they can. Larger ones fix only heavy sets.
    fixing_order: int = 24
    # A subgroup gets so many orders at a time. Fewer try more subgroups.
    subgroup_steps: int = 3
    # This share of the turns goes back to the subgroup with the lightest logical so far.
    best_subgroup_share: float = 0.3
    # With a relaxation, this share of the work goes to the coarse system, whose tries are cheap.
    coarse_share: float = 0.8
    # It gets only this share while its logicals have under half the weight of the best.
    loose_share: float = 0.2
    # It gets so much work ahead, so that a quick search needs no large elimination.
    lead: float = 1e8
    # After this share of its steps it forgets its best logical, and takes heavier ones again.
    forgetting: float = 0.1
    # So many further faults are tried above a coarse logical. Each multiplies the time by tens.
    slack: int = 3
    # So many steps show whether a relaxation is too loose to be of use.
    trial_steps: int = 6
    # It is kept anyway if its logicals are heavier than this, as a direct proof would not end.
    loose_weight: int = 4
    # So many orders are tried for a logical that takes no two outcomes of one channel.
    conflict_orders: int = 8


class ProofTuning(NamedTuple):
    """The proof of a lower bound. Chosen for the times of the proofs in `benchmarks/design.py`."""

    # The witness search gets this share of the time that the next weight is likely to take.
    witness_share: float = 0.15
    # It is skipped if that is less than so many seconds.
    shortest_witness_search: float = 0.01
    # Fewer nodes than this say little about the time or the size of the next weight.
    timed_nodes: int = 3_000
    # Until then, each weight is taken to have so many times the nodes of the last.
    usual_growth: float = 6
    # Automorphisms take time to find, so they are looked for only beyond so many nodes.
    automorphism_nodes: int = 100_000
    # The search for them is given up after so many seconds.
    automorphism_seconds: float = 10
    # A task has at least so many nodes. Smaller ones share out better, but fill the journal.
    task_nodes: int = 200_000
    # It has at least so many subtrees, which evens out the tasks but repeats more of the top.
    task_subtrees: int = 30
    # With more checks on a fault, disjoint checks bound little, and the table gains more.
    sparse_degree: int = 4
    # The most sets in the table. A larger one saves a level of the tree, but misses the cache.
    table_sets: int = 700_000


class DenseTreeTuning(NamedTuple):
    """The proof for circuits. Chosen for the times in `benchmarks/circuit_distance.py`."""

    # The least bits of a filter for each set. Fewer fit the cache better, but pass more wrongly.
    filter_bits: int = 8
    # Pairs get a filter up to so many faults. Its time and its memory grow as their square.
    paired_faults: int = 3_000
    # Each weight is taken to have at least so many times the nodes of the last, to cut it in tasks.
    least_growth: float = 4
    # Trades prune the tree from this weight on. Below it, finding them takes longer than the tree.
    traded_weight: int = 6
    # A listing on threads is cut into tasks as if it had so many nodes.
    shared_nodes: float = 4e6


class LogicalsTuning(NamedTuple):
    """What a code adds to the prover, and lists of logicals. Chosen on the named codes."""

    # So many of a torus's shortest closed lines are searched along, at one elimination each.
    lines: int = 6
    # Beyond so many qubits, the cylinder logicals are worth their time as first witnesses.
    cylinder_qubits: int = 1_000
    # Operations on words for each partner in a lightest basis. More may find a lighter one.
    partner_work: float = 3e8
    # A small code needs no more information sets for a partner than these.
    partner_tries: int = 200
    # A listing is cut into tasks as if each weight had so many times the nodes of the last.
    listing_growth: float = 2.5
    # `tdn gates` gives this share of its time to the basis that names the logicals.
    naming_share: float = 0.2
    # A picture, a page or a table gives it so many seconds.
    naming_seconds: float = 3


class SearchTuning(NamedTuple):
    """The search for codes. Chosen for the time of complete searches in `benchmarks/design.py`."""

    # A code gets so many times the information sets that would show a logical as light as the
    # record. Fewer let more poor codes through to the prover, which is slower.
    patience: float = 6
    # It gets at least so many.
    fewest_tries: int = 4
    # It gets at most so many operations on words.
    code_work: float = 2e10
    # Longer proofs wait for the end, when most of the early records have fallen.
    proof_seconds: float = 0.3
    # The time of a batch of tasks. Workers hear of new records only between batches.
    batch_seconds: float = 0.5


class SchedulesTuning(NamedTuple):
    """The search for schedules. Chosen to reach the records in `benchmarks/schedules.py`."""

    # The most of the time that goes to finding the translations of bare matrices.
    symmetry_share: float = 0.1
    # The most of the time left that goes to the fewest steps.
    steps_share: float = 0.3
    # The most of the time left then that goes to the distance. Ranking and proofs get the rest.
    distance_share: float = 0.7
    # For a given distance, each number of steps gets this share of that before one is added.
    further_share: float = 0.3
    # The time that is kept back to set up the proof, for each gate of its circuits' rounds.
    set_up_seconds: float = 3e-4
    # The last proof is given so many times as long as the first took.
    proof_margin: float = 1.5
    # A search ends early after so many schedules without a gain, for each of its seconds.
    patience: float = 100
    # The same in all, for the search behind the name "best". More is slower and seldom better.
    quick_patience: float = 150
    # The same for a merged code, which starts from a good schedule.
    merged_patience: float = 40
    # That search is cut off after so many seconds, and its result may then vary.
    quick_seconds: float = 60
    # Checks may differ within cells of up to so many sites. Beyond that, each is on its own.
    largest_cell: int = 4
    # The solver gets so many conflicts for a schedule, before other assumptions are tried.
    conflicts: int = 3_000
    # One set of assumptions, or one symmetry, gets so many schedules in a row.
    turns: int = 50
    # The most symmetric schedules get so many turns before any other.
    leading_turns: int = 2_000
    # After that they get this share.
    leading_share: float = 0.8
    # A schedule is screened over so many rounds. More miss fewer logicals, in more time.
    window_rounds: int = 4
    # One more logical becomes a clause for each so many times that can be chosen.
    classes_per_clause: int = 8
    # Those are chosen, for their few hook errors, among so many times as many.
    choice: int = 16
    # So many coarse logicals are kept to try on later schedules. Each costs every later one time.
    remembered_logicals: int = 4_000
    # One search adds at most so many.
    logicals_per_search: int = 30
    # They are tried with up to so many more faults. Beyond that a new search is quicker.
    slack: int = 3
    # Information sets are tried before a search from this weight on, where that gets slow.
    sampled_weight: int = 7
    # Each is taken among at most so many coarse faults, since its time grows as their cube.
    sampled_faults: int = 2_000
    # They give so many coarse logicals. More spare more searches.
    samples: int = 8
    # Each is the lightest of so many information sets.
    tries: int = 12
    # An exact search may take so many nodes for each schedule of the patience.
    nodes: float = 500
    # A merged code has no symmetry, but its first schedules are nearly right. So it gets more.
    merged_nodes: float = 400_000
    # Beyond that, so many turns of information sets estimate the distance. Fewer overrate it more.
    estimating_turns: int = 20
    # Failures are compared over so many rounds.
    ranked_rounds: int = 3
    # That ends after so many schedules without a gain.
    ranked_schedules: int = 25
    # A plain circuit of up to so many qubits is searched for light logicals, to warn of them.
    advised_qubits: int = 400
    # That goes up to this weight, which delays its first use by about a second at most.
    advised_weight: int = 10


class TranslationsTuning(NamedTuple):
    """Chosen to find the groups of the benchmark circuits' windows, in the least time."""

    # First translations that are drawn for a circuit. The search ends early at the largest group.
    draws: int = 24
    # Second translations that are drawn for each. More find a larger torus, each in the same time.
    partners: int = 6
    # A draw is given up after so many dead ends, which are many on very regular graphs.
    dead_ends: int = 2_000


class LiftTuning(NamedTuple):
    """Chosen to lift every published code with a short span: see `benchmarks/toric_codes.py`."""

    # First translations that are drawn in search of the torus of bare matrices.
    draws: int = 400
    # A large graph gets fewer, so that they have about so many nodes in all.
    drawn_nodes: int = 400_000
    # So many tori of the largest possible size are tried, each in the time of a lift.
    largest_tori: int = 6
    # So many smaller ones are tried after those.
    smaller_tori: int = 4
    # Two blocks: up to so many sites, all pairs of generators are tried, in a quadratic time.
    all_pairs_sites: int = 2_000
    # So many pairs are compared for the tightest polynomials before one is taken.
    ranked_pairs: int = 400
    # Shapes of each block that are kept for a pair, in case the tightest share a factor.
    shapes: int = 4
    # Ways to place a block's terms that are looked at, where the torus is narrow for the span.
    placings: int = 200
    # Any cell: the axes are chosen among so many of the commonest steps between checks.
    likely_steps: int = 40
    # So many pairs of axes are tried. The time grows with this and with the next two.
    axes: int = 12
    # Random starts for gathering the qubits and checks of the cell.
    starts: int = 4
    # Passes over them in each start.
    passes: int = 3
    # Choices among equally short monomials that are tested for commuting.
    ties: int = 64
    # The longest monomial that is considered, in sites.
    radius: int = 8


class DecouplingTuning(NamedTuple):
    """Decouplings. Chosen for few gates and a short range on the codes of arXiv:2608.09915."""

    # Tries of the greedy steps, before the sure method with its larger cell takes over.
    tries: int = 4
    # A large cell gets fewer, so that they have about so many sites in all.
    tried_sites: int = 6_000
    # Random moves that try to leave a local minimum.
    kicks: int = 150
    # Long checks get fewer, so that they touch about so many terms in all.
    kicked_terms: int = 30_000
    # What a pivot pays for each row that it fills in. More gives fewer gates of a longer range.
    fill: float = 3.0
    # The random share of a pivot's cost, which makes the tries differ.
    noise: float = 0.1
    # The share of the checks that is eliminated between two descents. Less is slower but thinner.
    round_share: float = 0.4
    # A descent takes its moves together, down to this share of the best one's gain.
    gain_share: float = 0.5
    # It looks at no more moves than these at a time.
    candidates: int = 300


class ShrinkingTuning(NamedTuple):
    """Annealing over the qubits to measure out. Chosen for the sizes in `benchmarks/patches.py`."""

    # At these shares of a cooling, it has these temperatures, in qubits. Hotter forgets more.
    shares: tuple[float, ...] = 0, 0.8, 1
    temperatures: tuple[float, ...] = 0.55, 0.38, 0.18
    # There a check costs so many qubits for each unit over its limits. Less lets more moves pass.
    penalties: tuple[float, ...] = 3.0, 4.0, 9.0
    # A cooling has at least so many stages, and one has at most so many moves, to heed the clock.
    stages: int = 50
    moves_at_once: int = 2_000
    # The greedy descent tries each move about so often.
    greedy_sweeps: int = 8
    # So many light logicals are kept. More refute more moves, but take longer to look through.
    witnesses: int = 2_048
    # So many hashes of proved patterns are kept, so that going back needs no search.
    patterns: int = 1 << 16
    # A tournament has so many coolings, and each has so many times the moves of the last.
    rounds: int = 6
    lengthening: float = 2.5
    # The first has so many moves for each qubit and second of the budget, up to so many seconds.
    first_sweeps: float = 2
    longest_seconds: float = 3_600
    # It ends after so many rounds without a gain, and never has fewer than so many entrants.
    patience: int = 4
    finalists: int = 2
    # `shrink` enters so many annealers, and gives the proof of d this share of its time.
    seeds: int = 8
    proof_share: float = 0.25


class PatchesTuning(NamedTuple):
    """The shapes that `smallest_patch` tries. Chosen as `ShrinkingTuning` was."""

    # The sides take their normals from so many, and the pairs of them get this share of the time.
    normals: int = 7
    outline_share: float = 0.2
    # A strip starts one check wide, and wider by so many checks times d/√K.
    first_size: float = 0.6
    # A side moves out by this share of what its light logical lacks, at most so many times.
    growth: float = 0.5
    growing_steps: int = 40
    # At first, an edge gets so many seconds, and a shape may grow so many times in area
    # while its lightest logical stays. If no direction gives a patch so, both are doubled.
    edge_seconds: float = 1
    idle_growth: float = 6
    # Each size gets a search for light logicals of so much work. What it misses, a proof finds.
    sifting_work: float = 3e7
    # An outline is dropped at so many times the qubits of the best. So many go on to be shrunk.
    oversize: float = 1.5
    outlines: int = 8
    # The leader is proved after a round if that takes less than this share of the time left.
    proof_share: float = 0.05
    # So many times the longest proof so far is kept for the last one.
    proof_reserve: float = 1.5


class SurgeryTuning(NamedTuple):
    """The graph of a logical measurement. Chosen for the cases in `benchmarks/measurements.py`."""

    # The lightest basis and the code's own distance each get at most this share of the time.
    set_up_share: float = 0.2
    # A search for a graph gets this share of the time left. The proof needs the rest.
    search_share: float = 0.4
    # Light members of a class are sought with so much work for each pair of qubits, up to this.
    member_work: float = 4e4
    most_member_work: float = 4e9
    # So many of them are compared, each until so many tries gain nothing. The best gets more.
    members: int = 8
    trial_patience: int = 20
    patience: int = 200
    # Each so many tries, the graph is built anew in place of being changed.
    restart: int = 10
    # An edge's worth is blurred by up to this share, and falls by this for each edge at its ends.
    noise: float = 0.3
    crowding: float = 0.1
    # So many chords are compared, to split a loop that is too long.
    chords: int = 12
    # A graph is sifted in so many orders of at most so many faults, with so many tries in each.
    samples: int = 16
    sampled_faults: int = 2_000
    tries: int = 40


class ExplorerTuning(NamedTuple):
    """The page of `explore`. Chosen so that the largest is written within about ten seconds."""

    # It offers at most so many symmetries of each basis, and so many logicals of each one's graph.
    symmetries: int = 16
    decided_logicals: int = 8
    # For the verdict on all logicals, it compares so many graphs of each cover, over the qubits.
    compared_qubits: int = 10_000
    # Without a stored schedule, the search for one with few steps has so long.
    schedule_seconds: float = 3


WITNESS = WitnessTuning()
PROOF = ProofTuning()
DENSE_TREE = DenseTreeTuning()
LOGICALS = LogicalsTuning()
SEARCH = SearchTuning()
SCHEDULES = SchedulesTuning()
TRANSLATIONS = TranslationsTuning()
LIFT = LiftTuning()
DECOUPLING = DecouplingTuning()
SHRINKING = ShrinkingTuning()
PATCHES = PatchesTuning()
SURGERY = SurgeryTuning()
EXPLORER = ExplorerTuning()


class CentreTuning(NamedTuple):
    """Chosen on Bacon–Shor, SHYPS, Bombin's code and subsystem bicycle codes, as bare matrices."""

    # A local stabilizer is looked for among so many gauge checks around each.
    ball: int = 150
    # So many eliminations in random orders find the others. With few checks they always run.
    orders: int = 12
    few: int = 500


CENTRE = CentreTuning()
