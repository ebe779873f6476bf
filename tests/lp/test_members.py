import pytest

from handcalc.lp.members import SimpleBeam
from tests.frames import beam


def simple(*loads):
    frame = beam(*loads)
    return SimpleBeam(frame.members["AB"], frame.loads)


@pytest.mark.parametrize(
    ("load", "shares", "peak", "moment"),
    [
        ({"wy": -3}, (-15, -15), 0.5, 3 * 10**2 / 8),
        ({"wy": [0, -6]}, (-10, -20), 3**-0.5, 6 * 10**2 / (9 * 3**0.5)),
        ({"wy": -4, "over": [0, 5]}, (-15, -5), 3 / 8, 9 * 4 * 10**2 / 128),
    ],
)
def test_the_standard_distributed_loads(load, shares, peak, moment):
    member = simple(load)
    assert [fy for _, fy in member.shares] == pytest.approx(shares)
    assert list(member.moments.peaks()) == pytest.approx([peak])
    assert member.moments.at(peak) == pytest.approx(moment)
    assert member.moments.at(1) == pytest.approx(0, abs=1e-12)


def test_a_point_load():
    member = simple({"at": 3, "fx": 5, "fy": -10})
    assert member.shares == [pytest.approx([3.5, -7]), pytest.approx([1.5, -3])]
    assert [(t, member.moments.at(t)) for t in member.moments.sections()] == [
        pytest.approx((0.3, 21))
    ]


def test_end_moments_move_the_peak():
    assert list(simple({"wy": -1}).moments.peaks(2, 2 * 10**2 / 8)) == pytest.approx([5 / 8])
