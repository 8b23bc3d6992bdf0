"""Different runs are different curves, with different names and looks."""

import pytest
import stim
from matplotlib import pyplot

import decoders
import tdn


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def points(figure):
    return [line.get_xdata().tolist() for ax in figure.axes for line in ax.lines]


def test_codes_with_one_n_and_k_are_told_apart():
    colour = tdn.bicycle("1+x+y", "1+y+y/x")
    codes = [colour.on(6, 6), colour.on(12, 3), tdn.bicycle("1+x+x^2", "1+y").on(6, 6)]
    results = decoders.simulate(codes, p=[0.05, 0.08], shots=300, workers=1)
    assert len(set(legend(decoders.plot_results(results, together=True)))) == 3
    assert len({ax.get_title() for ax in decoders.plot_results(results).axes}) == 3


@pytest.mark.parametrize("form", ["d{d}_p{p}.stim", "d={d},p={p}.stim", "{d}/{p}/memory.stim"])
def test_stim_files_make_one_curve_for_each_code(tmp_path, form):
    paths = {(d, p): tmp_path / form.format(d=d, p=p) for d in (3, 5) for p in (0.05, 0.1)}
    for (d, p), path in paths.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        options = {"distance": d, "rounds": 3, "after_clifford_depolarization": p}
        stim.Circuit.generated("repetition_code:memory", **options).to_file(path)
    results = decoders.simulate(list(paths.values()), shots=2000, workers=1)
    figure = decoders.plot_results(results, together=True)
    assert points(figure) == [[0.05, 0.1]] * 2 and len(set(legend(figure))) == 2


def test_two_circuits_at_one_rate_are_never_joined():
    about = {"p": 0.1, "code": "circuit", "layout": "same"}
    results = [decoders.Result("auto", {**about, "circuit": c}, 100, 5) for c in "ab"]
    assert len(set(legend(decoders.plot_results(results, together=True)))) == 2


@pytest.mark.slow
def test_sixty_curves_all_look_different_and_leave_the_axes_free():
    results = [
        decoders.Result("peer", {"p": p, "d": d}, 1000, 5 + d)
        for d in range(60)
        for p in (0.01, 0.02)
    ]
    figure = decoders.plot_results(results)
    figure.canvas.draw()
    (ax,), box = figure.axes, figure.legends[0].get_window_extent()
    assert not box.overlaps(ax.get_tightbbox()) and box.x0 >= 0 and box.y0 >= 0
    assert len({(c.get_color(), c.get_marker(), c.get_linestyle()) for c in ax.lines}) == 60


def test_a_name_is_drawn_as_text():
    results = [decoders.Result("_$x^$", {"code": r"$\nonsense$", "p": 0.1}, 100, 5)]
    figure = decoders.plot_results(results)
    figure.canvas.draw()
    assert len(legend(figure)) == 1
