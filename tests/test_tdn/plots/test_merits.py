import pytest
from matplotlib import pyplot

import tdn


@pytest.mark.parametrize("lengths", [range(60, 76, 2), range(18, 40, 2), [144]])
def test_the_names_stay_inside_the_axes(lengths):
    ax = tdn.plots.merits(tdn.best_codes(lengths))
    ax.figure.draw_without_rendering()
    boxes = [name.get_window_extent() for name in ax.texts]
    pyplot.close(ax.figure)
    assert boxes and all(ax.bbox.x0 <= box.x0 and box.x1 <= ax.bbox.x1 for box in boxes)
