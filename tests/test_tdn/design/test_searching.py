"""The search for codes, against a plain brute force, the known fronts and published codes."""

import itertools
import json
from functools import cache

import numpy as np
import pytest
from matplotlib import pyplot
from support import parametrize_thinly
from support.codes import is_connected

import tdn
from tdn.cli.main import main
from tdn.codes.torus import tori_with
from tdn.design import campaign, searching, space, tasks
from tdn.design.sites import Sites
from tdn.tuning import WITNESS

FRONTS = {
    18: [(4, 4), (8, 2)],
    30: [(4, 6), (8, 4)],
    48: [(4, 8), (8, 4)],
    62: [(10, 6)],
    72: [(4, 10), (8, 8), (12, 6), (16, 2)],
}


def search(n, weight=6, **options):
    return tdn.search(n, weight, **{"workers": 1, **options})


def parameters(front):
    return [(code.k, code.d) for code in front]


def span_of(vectors):
    members = {0}
    for vector in vectors:
        if vector not in members:
            members |= {member ^ vector for member in members}
    return members


def plain_parameters(torus, a, b):
    """(k, d) with nothing but sets of integers, or None if k = 0 or the code falls apart."""
    sites = torus.sites

    def rows(left, right, sign):
        return [
            sum(
                1 << side * sites + torus.index(i + sign * x, j + sign * y)
                for side, own in enumerate((left, right))
                for x, y in own
            )
            for i, j in itertools.product(range(torus.M), range(torus.N))
        ]

    hz, stabilizers = rows(a, b, 1), span_of(rows(b, a, -1))
    reached = hz[0]
    for _ in range(sites):
        reached = np.bitwise_or.reduce([row for row in hz if row & reached])
    if len(stabilizers) == 1 << sites or reached != (1 << 2 * sites) - 1:
        return None
    words = np.arange(1 << 2 * sites)
    for row in hz:
        words = words[np.bitwise_count(words & row) % 2 == 0]
    logicals = np.setdiff1d(words, list(stabilizers))
    return 2 * (sites - len(stabilizers).bit_length() + 1), int(np.bitwise_count(logicals).min())


@cache
def brute_force(n, terms, span=None):
    """(k, d, whether B = Aᵀ) of every pair of polynomials, on every torus."""
    found = set()
    for torus in tori_with(n // 2, up_to_isomorphism=span is None and n > 12):
        box = range(torus.M), range(torus.N)
        cells = list(itertools.product(*box if span is None else [range(span + 1)] * 2))
        blocks = [
            {
                tuple(
                    sorted(
                        divmod(torus.index(x - own[0][0], y - own[0][1]), torus.N) for x, y in own
                    )
                )
                for own in itertools.combinations(cells, count)
                if span is not None or own[0] == (0, 0)
            }
            for count in terms
        ]
        for a, b in itertools.product(*blocks):
            if (len(set(a)), len(set(b))) == terms and (pair := plain_parameters(torus, a, b)):
                mirrored = sorted(divmod(torus.index(-x, -y), torus.N) for x, y in a)
                found.add((*pair, mirrored == list(b)))
    return found


def unbeaten(found):
    pairs = {(k, d) for k, d, _ in found}
    return sorted(
        p for p in pairs if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in pairs)
    )


@parametrize_thinly(2, "n", FRONTS)
def test_the_known_fronts(n):
    front = search(n)
    assert (
        parameters(front) == parameters(tdn.best_codes(n, terms=(3, 3))) == FRONTS[n]
        and front.complete
    )
    for code in front:
        assert code.proved and code.complete and code.n == n and code.distance() == code.d
        assert (
            code.is_topological
            and is_connected(code)
            and list(map(len, code.polynomials)) == [3, 3]
        )
        assert tdn.lift(code).finite.span == code.span


@parametrize_thinly(
    3,
    ("n", "terms"),
    [
        *itertools.product([6, 8, 10, 12, 14], [(2, 2), (2, 3), (3, 3), (2, 4), (4, 4)]),
        (16, (2, 4)),
        (18, (3, 3)),
        pytest.param(18, (4, 4), marks=pytest.mark.slow),
        pytest.param(16, (4, 4), marks=pytest.mark.slow),
    ],
)
def test_the_search_agrees_with_brute_force(n, terms):
    front = search(n, sum(terms), terms=terms)
    assert parameters(front) == unbeaten(brute_force(n, terms)) and front.complete


@parametrize_thinly(2, ("n", "terms"), [(18, (3, 3)), (14, (4, 4)), (12, (4, 4))])
def test_bounds_agree_with_brute_force(n, terms):
    for options, is_kept in [
        ({"min_k": 5}, lambda k, d, dual: k >= 5),
        ({"max_k": 4}, lambda k, d, dual: k <= 4),
        ({"min_d": 3}, lambda k, d, dual: d >= 3),
        ({"max_d": 2}, lambda k, d, dual: d <= 2),
        ({"self_dual": True}, lambda k, d, dual: dual),
    ]:
        expected = unbeaten(each for each in brute_force(n, terms) if is_kept(*each))
        assert parameters(search(n, sum(terms), **options)) == expected, options


@pytest.mark.parametrize(("n", "terms"), [(18, (3, 3)), (14, (3, 3)), (16, (2, 2))])
def test_a_bound_on_the_span_agrees_with_brute_force(n, terms):
    front = search(n, sum(terms), max_span=1)
    assert parameters(front) == unbeaten(brute_force(n, terms, 1))
    assert all(code.span <= 1 for code in front)


def test_all_splits_and_self_dual_codes():
    assert parameters(search(14, terms="all")) == unbeaten(
        brute_force(14, (3, 3)) | brute_force(14, (2, 4))
    )
    for code in search(40, 8, self_dual=True):
        assert sorted(code.hx.toarray().tolist()) == sorted(code.hz.toarray().tolist())


@pytest.mark.parametrize(
    "torus", [tdn.Torus(21, 3), tdn.Torus(14, 1), tdn.Torus(9, 4, 5), tdn.Torus(131, 1)]
)
def test_ideals_and_subgroups_say_which_codes_have_logicals_and_are_connected(torus):
    group, random = Sites(torus), np.random.default_rng(0)
    for _ in range(60):
        step, terms = random.choice([1, 1, 3]), random.choice([3, 3, 4])
        rest = [random.choice(np.arange(step, torus.sites, step), terms - 1, False) for _ in "AB"]
        blocks = np.pad(rest, ((0, 0), (1, 0)))
        finite = tdn.bicycle(
            *(tdn.Laurent(divmod(s, torus.N) for s in b) for b in blocks.tolist())
        ).on(torus)
        assert np.bitwise_and(*group.ideals_of(blocks)).any() == bool(finite.k)
        assert np.bitwise_and(*group.subgroups_of(blocks)).any() != is_connected(finite)


@pytest.fixture
def fresh_tasks():
    tasks.tasks_of.cache_clear()
    yield
    tasks.tasks_of.cache_clear()


def test_a_space_too_large_is_sampled_and_called_so(monkeypatch, fresh_tasks):
    huge = search(400, 12, seconds=0.2)
    assert huge and not huge.complete and not any(code.complete for code in huge)
    assert not any(code.proved for code in huge if code.d > 20)
    monkeypatch.setattr(space, "_MOST_SUBSETS", 10)
    monkeypatch.setattr(space, "_SAMPLE", 0)
    sampled = search(30)
    assert parameters(sampled) == FRONTS[30] and sampled[0].proved and not sampled.complete


def test_a_false_record_falls_and_what_it_hid_is_found(monkeypatch):
    """Without witness searches or early proofs, nearly every record is too high at first."""
    monkeypatch.setattr(campaign, "SEARCH", campaign.SEARCH._replace(proof_seconds=0))
    monkeypatch.setattr("tdn.prover.bounds.WITNESS", WITNESS._replace(quick_work=0))
    monkeypatch.setattr(tasks, "SEARCH", tasks.SEARCH._replace(code_work=-1e9))
    for n in 18, 30:
        front = search(n)
        assert parameters(front) == FRONTS[n] and front.complete


def test_what_a_false_record_in_a_journal_hid_is_screened_again(tmp_path):
    search(30, out=(path := tmp_path / "search.jsonl"))
    header, *records = map(json.loads, path.read_text().splitlines())
    *code, k, _, _ = max((find for r in records for find in r["finds"]), key=lambda find: find[5])
    count = max(record["tasks"][1] for record in records if "tasks" in record)
    false = {"tasks": [0, count], "finds": [[*code, k, 1, 15]], "records": [[k, 15]]}
    path.write_text(f"{json.dumps(header)}\n{json.dumps(records[0] | false)}\n")
    assert parameters(search(30, out=path)) == FRONTS[30] and len(FRONTS[30]) > 1


def test_two_requests_share_no_record(tmp_path):
    assert search(18, out=(path := tmp_path / "search.jsonl")).complete
    assert search(18, 4, out=path) == search(18, 4) != search(18)


@pytest.mark.slow
def test_a_run_cut_at_any_byte_resumes_to_the_same_codes(tmp_path):
    path = tmp_path / "search.jsonl"
    whole, data = search([48, 72], out=path), path.read_bytes()
    assert search([48, 72], out=path, seconds=0).complete and path.read_bytes() == data
    for length in 9, len(data) // 3, len(data) - 20:
        path.write_bytes(data[:length])
        assert not search([48, 72], out=path, seconds=0).complete
        assert search([48, 72], out=path) == whole


@pytest.mark.slow
def test_workers_find_the_same_codes(monkeypatch):
    monkeypatch.setattr(searching, "_START_SECONDS", 0)
    assert search(40, 8, workers=2) == search(40, 8)


@pytest.mark.slow
def test_a_dask_cluster_finds_the_same_codes():
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        assert search([72, 144], scheduler=cluster.scheduler_address) == search([72, 144])


@pytest.mark.parametrize(
    ("given", "options", "cause"),
    [
        ((71,), {}, "cannot be odd"),
        ((72, 3), {}, "at least 4"),
        ((72,), {"terms": (1, 5)}, "2 or more"),
        ((72,), {"terms": (3, 4)}, "add up"),
        ((72, 7), {"self_dual": True}, "self-dual"),
        ((72,), {"min_k": 8, "max_k": 4}, "above max_k"),
        (([],), {}, "at least one n"),
        ((10**6,), {}, "limit"),
    ],
)
def test_impossible_requests(given, options, cause):
    with pytest.raises(tdn.TdnError, match=cause):
        search(*given, **options)


def test_the_commands(tmp_path, capsys):
    words = ["70-74", "--save", str(tmp_path), "--plot", str(tmp_path / "merits.png")]
    assert main(["search", *words, "--workers", "1"]) == 0
    text = capsys.readouterr().out
    assert "[[72,12,6]]" in text and "There is no such code for n = 74." in text
    assert (
        tdn.load(tmp_path / "w6-n72-k8-d8.toml").distance() == 8
        and (tmp_path / "merits.png").exists()
    )
    assert (
        main(["search", "70-74", "--workers", "1", "--csv"])
        == 0
        == main(["best", "70-74", "--terms", "3,3", "--csv"])
    )
    found, stored = capsys.readouterr().out.split("n,k,d,")[1:]
    assert found == stored
    assert main(["best", "144", "--json"]) == 0
    assert [12, 12] in [
        [code["k"], code["d"]] for code in json.loads(capsys.readouterr().out)["codes"]
    ]
    for bad in ["search", "71"], ["search", "x"], ["best", "3998"], ["best", "72", "-w", "7"]:
        assert main(bad) == 2
    pyplot.close("all")
