"""Results that hold an elastic analysis can be sent to another process."""

import pickle

import pytest

import handcalc as hc
from tests.crossing.test_elastic_check import building
from tests.crossing.test_envelope_check import OVER_RANGES, STEADY, VARYING

FRAMES = {
    "varying": VARYING,
    # Its members hold each other axially, which takes a second factorisation.
    "in symbols": hc.build(
        symbols={"w": 10},
        beam={"spans": [4, 6], "ends": "fixed", "w": "w"},
        groups={"beam": {"Mp": 50}},
        loads=[{"node": "B", "fx": 8}],
    ),
    "with limits": building(limits={"rotation": 0.01, "displacements": [{"node": "A1", "x": 1}]}),
}
PAIRS = [(frame, method) for frame in ("varying", "in symbols") for method in OVER_RANGES | STEADY]


@pytest.mark.parametrize(("frame", "method"), [*PAIRS, ("with limits", "introduced-hinges")])
def test_a_result_pickles_before_and_after_it_is_used(frame, method):
    result = (OVER_RANGES | STEADY)[method](FRAMES[frame])
    before = pickle.dumps(result)
    expected = result.to_dict(), result.text(full=True)
    for copy in map(pickle.loads, (before, pickle.dumps(result))):
        assert (copy.to_dict(), copy.text(full=True)) == expected
