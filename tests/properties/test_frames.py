"""What must hold for any frame."""

import cmath
from copy import deepcopy
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import handcalc as hc
from handcalc.crossing import limit_states
from handcalc.frame.supports import SUPPORTS
from handcalc.lp import problems
from handcalc.mechanics.inextensional import rounding
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.stability import free_movements
from handcalc.strategies import frame_tables, frames, magnitudes, rectangular_frames

any_frames = frames() | rectangular_frames()


@st.composite
def tangles(draw):
    """Members joined anyhow: crossing, doubled, in line, pinned, weak, and perhaps unstable."""
    grid = st.tuples(st.integers(0, 4), st.integers(0, 3))
    turn = cmath.rect(1, draw(st.sampled_from([0, 0, 0.3, cmath.pi / 2])))  # leaves float noise
    points = draw(st.lists(grid, min_size=2, max_size=7, unique=True))
    nodes = {f"N{i}": turn * complex(3 * x, 2 * y) for i, (x, y) in enumerate(points)}
    node, size = st.sampled_from(list(nodes)), st.integers(-20, 20)
    pairs = [(f"N{draw(st.integers(0, i - 1))}", f"N{i}") for i in range(1, len(nodes))]
    pairs += draw(st.lists(st.lists(node, min_size=2, max_size=2, unique=True), max_size=3))
    members = {
        f"M{i}": {"from": a, "to": b, "hinges": draw(st.sampled_from([[]] * 6 + [[a], [a, b]]))}
        for i, (a, b) in enumerate(pairs)
    }
    member, w = st.sampled_from(list(members)), st.lists(size, min_size=2, max_size=2)
    at = st.sampled_from(["0%", "0.01%", "37%", "100%"])
    load = (
        st.fixed_dictionaries({"member": member, "wy": w}, optional={"wn": w})
        | st.fixed_dictionaries({"member": member, "at": at, "fx": size, "fy": size})
        | st.fixed_dictionaries({"node": node, "fx": size}, optional={"m": size})
    )
    return hc.build(
        nodes={name: [point.real, point.imag] for name, point in nodes.items()},
        members=members,
        supports=draw(st.dictionaries(node, st.sampled_from(list(SUPPORTS)), min_size=1)),
        groups={name: {"Mp": draw(magnitudes(0.1, 10_000) | st.just(0))} for name in members},
        loads=draw(st.lists(load, min_size=1, max_size=5)),
    )


@given(tangles())
def test_any_tangle_is_solved_by_both_routes_or_refused_for_a_true_reason(frame):
    by_lp = problems.collapse_factor(frame, frame.plastic_moments())
    try:
        checked = hc.check(frame)
    except hc.InputError as error:
        reason = str(error)
    else:
        assert checked.load_factor == pytest.approx(by_lp, rel=1e-7)
        assert hc.collapse(hc.design(frame).designed_frame).load_factor == pytest.approx(
            1, rel=1e-9
        )
        return
    if "already a mechanism" in reason:
        assert by_lp == 0 or rounding(frame)  # floats cannot see a balance upset by rounding
        assert free_movements(Kinematics(frame))
    else:
        assert "never cause collapse" in reason
        assert by_lp > 1e9


def answers(tables):
    frame = hc.build(tables)
    return hc.collapse(frame).load_factor, hc.design(frame).weight


def percent(place):
    return Fraction(place.removesuffix("%"))


def intensities(load):
    """Each distributed load of an entry, as its key and [start, end]."""
    given = {key: load[key] for key in ("wx", "wy", "wn") if key in load}
    return [(key, w if isinstance(w, list) else [w, w]) for key, w in given.items()]


def reverse_members(tables, data):
    turned = data.draw(st.sets(st.sampled_from(sorted(tables["members"])), min_size=1))
    for name in turned:
        member = tables["members"][name]
        member["from"], member["to"] = member["to"], member["from"]
    for load in tables["loads"]:
        if load.get("member") in turned:
            if "at" in load:
                load["at"] = f"{100 - percent(load['at'])}%"
            for key, w in intensities(load):
                load[key] = [-x if key == "wn" else x for x in reversed(w)]
                load["over"] = [f"{100 - percent(end)}%" for end in reversed(load["over"])]


def reorder(tables, data):
    for key in ("nodes", "members", "supports"):
        tables[key] = dict(data.draw(st.permutations(list(tables[key].items()))))
    tables["loads"].reverse()


def mirror(tables, data):
    tables["nodes"] = {name: [100 - x, y + 7] for name, (x, y) in tables["nodes"].items()}
    for load in tables["loads"]:
        load.update({key: -load[key] for key in ("fx", "m") if key in load})
        load.update({key: [-x for x in w] for key, w in intensities(load) if key != "wy"})


def split_member(tables, data):
    loaded = [load["member"] for load in tables["loads"] if "member" in load]
    name = data.draw(st.sampled_from(loaded + sorted(tables["members"])))
    cut, member = Fraction(data.draw(st.integers(1, 99))), tables["members"].pop(name)
    start, end = (tables["nodes"][member[key]] for key in ("from", "to"))
    tables["nodes"]["cut"] = [a + (b - a) * cut / 100 for a, b in zip(start, end, strict=True)]
    halves = {"first": (0, cut, "to"), "second": (cut, 100, "from")}
    for half, (_, _, key) in halves.items():
        pins = [pin for pin in member.get("hinges", []) if pin != member[key]]
        tables["members"][half] = member | {key: "cut", "hinges": pins}
    loads = [load for load in tables["loads"] if load.get("member") != name]
    for load in (load for load in tables["loads"] if load.get("member") == name):
        for half, (low, high, _) in halves.items():
            if "at" in load and low < percent(load["at"]) <= high:
                at = f"{100 * (percent(load['at']) - low) / (high - low)}%"
                loads.append(load | {"member": half, "at": at})
            for key, (first, last) in intensities(load):
                a, b = map(percent, load["over"])
                if (part := (max(a, low), min(b, high)))[0] < part[1]:
                    w = [first + (last - first) * (x - a) / (b - a) for x in part]
                    over = [f"{100 * (x - low) / (high - low)}%" for x in part]
                    loads.append(load | {"member": half, key: w, "over": over})
    tables["loads"] = loads


@pytest.mark.parametrize("change", [reverse_members, reorder, mirror, split_member])
@given(frame_tables(), st.data())
def test_the_answer_does_not_depend_on_how_the_frame_is_described(change, tables, data):
    changed = deepcopy(tables)
    change(changed, data)
    assert answers(changed) == pytest.approx(answers(tables), rel=1e-9)


@given(frame_tables(), st.sampled_from([("mm", "N"), ("in", "kip"), ("m", "MN"), ("mm", "MN")]))
def test_the_answer_does_not_depend_on_the_units(tables, units):
    other = deepcopy(tables) | {"units": {"length": units[0], "force": units[1]}}
    other["nodes"] = {name: [f"{x} m" for x in xy] for name, xy in tables["nodes"].items()}
    other["groups"] = {name: {"Mp": f"{g['Mp']} kNm"} for name, g in tables["groups"].items()}
    for load in other["loads"]:
        load.update({key: f"{load[key]} kN" for key in ("fx", "fy") if key in load})
        load.update({key: f"{load[key]} kN*m" for key in ("m",) if key in load})
        load.update({key: [f"{x} kN/m" for x in w] for key, w in intensities(load)})
    metres = {"mm": 1e-3, "in": 0.0254, "m": 1}[units[0]]
    kilonewtons = {"N": 1e-3, "kip": 4.4482216152605, "MN": 1e3}[units[1]]
    factor, weight = answers(other)
    assert (factor, weight * kilonewtons * metres**2) == pytest.approx(answers(tables), rel=1e-9)


@given(any_frames)
def test_the_two_routes_agree_and_the_bounds_meet(frame):
    result = hc.collapse(frame)
    assert result.proof == "exact"
    assert 0 <= result.upper_bound - result.lower_bound <= result.upper_bound / 10**9
    by_lp = problems.collapse_factor(frame, frame.plastic_moments())
    assert result.load_factor == pytest.approx(by_lp, rel=1e-8)


@given(any_frames)
def test_the_moments_reported_are_safe_and_plastic_at_the_hinges(frame):
    result, Mp = hc.collapse(frame), frame.plastic_moments()
    strength = {name: float(Mp[member.group]) for name, member in frame.members.items()}
    for name, sections in result.members.items():
        assert max(abs(section["M"]) for section in sections) <= strength[name] * (1 + 1e-12)
    for hinge in result.hinges:
        sign = 1 if hinge.rotation > 0 else -1
        assert hinge.moment == pytest.approx(sign * strength[hinge.member], rel=1e-6)


@given(any_frames)
def test_a_design_collapses_at_a_factor_of_one(frame):
    design = hc.design(frame)
    assert design.weight == pytest.approx(problems.least_weight(frame).weight, rel=1e-8)
    checked = hc.check(design.designed_frame)
    assert checked.load_factor == pytest.approx(1, rel=1e-9)
    assert checked.safe
    assert checked.optimal
    assert max(checked.utilisation.values()) == pytest.approx(1, rel=1e-8)
    assert "The design is safe" in design.text(full=True)
    assert "The design is safe" in checked.text(full=True)


@given(any_frames)
def test_the_route_for_large_frames_gives_the_same_answers(frame):
    exact = hc.check(frame), hc.design(frame)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limit_states, "EXACT_MEMBERS", 0)
        checked, design = hc.check(frame), hc.design(frame)
        assert checked.proof == design.proof == "float"
        assert checked.load_factor == pytest.approx(exact[0].load_factor, rel=1e-9)
        assert design.weight == pytest.approx(exact[1].weight, rel=1e-9)
        assert hc.collapse(design.designed_frame).load_factor == pytest.approx(1, rel=1e-9)
        assert "floating point" in " ".join(checked.text(full=True).split())
        assert "floating point" in " ".join(design.text(full=True).split())
