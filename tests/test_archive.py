import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from metaseq.algorithms.archive import new_archive, offer_all
from tests.line.samples import non_dominated


def filled(points, limit):
    archive = new_archive(limit, 1, np.zeros(points.shape[1]))
    offer_all(archive, points, np.arange(len(points), dtype=np.int32)[:, None].copy())
    return archive


def cloud(seed, objectives):
    points = np.random.default_rng(seed).dirichlet(np.ones(objectives), 300)
    return np.round(30 * points) + np.random.default_rng(seed).integers(3, size=(300, 1))


@given(st.integers(0, 2**32), st.integers(1, 5))
def test_with_room_it_is_the_non_dominated_set(seed, objectives):
    points = cloud(seed, objectives)
    assert sorted(filled(points, 300).points().tolist()) == non_dominated(points).tolist()


@given(st.integers(0, 2**32), st.integers(2, 5))
def test_when_full_it_keeps_the_extremes_and_nothing_dominated(seed, objectives):
    points = cloud(seed, objectives)
    archive = filled(points, 8)
    kept = archive.points()
    assert len(non_dominated(kept)) == len(kept) <= 16
    assert np.array_equal(kept.min(axis=0), points.min(axis=0))
    assert np.array_equal(kept, points[archive.plans[: archive.size, 0]])
