"""Results of the hand methods survive pickling, whatever has been asked of them before."""

import pickle

import pytest

import handcalc as hc

GRID = {"bays": [7, 5], "storeys": [4], "w": 30, "horizontal": 40}
IN_SYMBOLS = {
    "symbols": {"L": 6, "H": 3, "V": 100, "P": 70},
    "grid": {"bays": ["L"], "storeys": ["H", "H"], "vertical": "V", "horizontal": "P"},
}
RESULTS = {
    "portal": lambda: hc.portal(4, 3, 210, -10, units="kN,m"),
    "portal in symbols": hc.portal,
    "one case of a portal": lambda: hc.portal(span=4).cases["sway"],
    "horne": lambda: hc.design(hc.build(grid=GRID), "horne"),
    "series": lambda: hc.design(hc.build(grid=GRID), "kuzmanovic-willems", scheme="both"),
    "series in symbols": lambda: hc.design(hc.build(IN_SYMBOLS), "kuzmanovic-willems"),
    "iterative": lambda: hc.design(hc.build(grid=GRID), "iterative"),
    "iterative in symbols": lambda: hc.design(hc.build(IN_SYMBOLS), "iterative"),
}


def answers(result):
    found = [result.to_dict(), result.text(full=True), result.Mp]
    if hasattr(result, "cases"):
        found.append(float(result.evaluate(L=4, H=3, V=168, P=84)["optimum"]["weight"]))
    else:
        found.append(hc.collapse(result.designed_frame).load_factor)
    return found


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_a_result_pickles_before_and_after_use(make):
    result = make()
    before = pickle.dumps(result)
    expected = answers(result)
    for pickled in (before, pickle.dumps(result)):
        assert answers(pickle.loads(pickled)) == expected
