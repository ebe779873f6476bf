"""Which method answers a request for a design."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from handcalc.analysis.verdict.method import Scope
from handcalc.closed_form.results import Progress, Search
from handcalc.errors import InputError, about
from handcalc.frame.entries import lookup
from handcalc.frame.model import Frame
from handcalc.mechanics.columns import slenderness_limit
from handcalc.sizing.optimum import least_weight
from handcalc.sizing.patterns import KnownPatterns
from handcalc.sizing.result import Design, lp_minimum

# Each method, and the options that it can honour.
METHODS = {
    "optimum": ("patterns", "all_regions", "shakedown", "shape_factor", "axial", "slenderness"),
    "kuzmanovic-willems": ("patterns", "scheme"),
    "horne": ("patterns",),
    "iterative": ("patterns", "axial", "slenderness"),
    "introduced-hinges": ("patterns",),
    "davies": ("patterns", "shakedown", "shape_factor"),
    "elastic": ("patterns", "axial", "slenderness", "live"),
}


def design(
    frame: Frame,
    method: str = "optimum",
    *,
    all_regions: bool = False,
    shakedown: bool = False,
    shape_factor: Any = 1,
    scheme: str | None = None,
    axial: bool = False,
    patterns: bool = False,
    simple: bool = False,
    slenderness: Any = None,
    live: str | None = None,
    time_limit: float = 120,
    progress: Progress | None = None,
) -> Design:
    """The plastic moment, or the section, that each group needs.

    With `patterns`, the design carries every pattern of loads within the frame's ranges. Sections
    are chosen to pass `check`, so with axial force and patterns, unless `simple` is set. Searches
    stop after `time_limit` seconds with what they have, and call `progress` with a line of text
    now and then.

    A fixed-ended beam under uniform load needs Mp = wL²/16:

    >>> import handcalc as hc
    >>> hc.design(hc.build(beam={"spans": [8], "ends": "fixed", "w": 10})).Mp
    {'beam': 40.0}
    """
    with about("method"):
        method = lookup("method", method.strip().replace("_", "-"), METHODS)
    search = Search.asked(frame, "design", all_regions, time_limit, progress)
    choosing = any(group.choose for group in frame.groups.values())
    asked = {
        "all_regions": all_regions,
        "shakedown": shakedown,
        "shape_factor": shape_factor != 1,
        "scheme": scheme is not None,
        "axial": axial,
        "patterns": patterns,
        "slenderness": slenderness is not None,
        "live": live is not None,
    }
    _refuse_what_cannot_be_honoured(frame, method, choosing, {o for o, on in asked.items() if on})

    # Each method is imported when it is wanted, so that a run pays for one.
    scope, limit = Scope.asked(simple, axial, patterns), slenderness_limit(slenderness)
    if method == "elastic":
        from handcalc.sizing.allowable_stress.method import size_for_stress
        from handcalc.sizing.allowable_stress.result import ElasticDesign

        return ElasticDesign.of(
            size_for_stress(frame, scope, axial, limit, live, time_limit, progress)
        )
    if choosing or axial or limit:
        from handcalc.sizing.discrete.method import choose
        from handcalc.sizing.discrete.result import ChosenSections

        by_rounds = method == "iterative"
        return ChosenSections.of(
            choose(
                frame,
                scope,
                axial,
                limit,
                iterative=by_rounds,
                time_limit=time_limit,
                progress=progress,
            )
        )
    if shakedown or not (patterns and frame.has_patterns):  # shakedown allows for every pattern
        return _size(frame, method, search, shakedown, shape_factor, scheme)
    search, known = search.unless(patterns=True), KnownPatterns(frame, time_limit)
    # The LP is quick, and finds most of the patterns that any method will meet.
    known.settle(
        lp_minimum, lambda m: frame.yield_surfaces({g: Fraction(v) for g, v in m.Mp.items()})
    )
    found = known.settle(
        lambda patterned: _size(patterned, method, search, shakedown, shape_factor, scheme),
        lambda design: design.designed_frame.yield_surfaces(),
    )
    return replace(found, _given=frame)


def _size(
    frame: Frame,
    method: str,
    search: Search,
    shakedown: bool,
    shape_factor: Any,
    scheme: str | None,
) -> Design:
    if method == "kuzmanovic-willems":
        from handcalc.sizing.kuzmanovic_willems.frames import kuzmanovic_willems

        return kuzmanovic_willems(frame, scheme)
    if method == "horne":
        from handcalc.sizing.horne import horne

        return horne(frame)
    if method == "iterative":
        from handcalc.sizing.iterative import iterative

        return iterative(frame)
    if method == "introduced-hinges":
        from handcalc.sizing.introduced_hinges import introduced_hinges

        return introduced_hinges(frame)
    if method == "davies":
        from handcalc.sizing.davies import davies

        return davies(frame, shakedown=shakedown, shape_factor=shape_factor)
    if shakedown:
        from handcalc.sizing.against_shakedown import against_shakedown

        return against_shakedown(frame, shape_factor=shape_factor)
    return least_weight(frame, search)


def _refuse_what_cannot_be_honoured(
    frame: Frame, method: str, choosing: bool, asked: set[str]
) -> None:
    for option in sorted(asked.difference(METHODS[method])):
        able = " or ".join(name for name, options in METHODS.items() if option in options)
        raise InputError(f"{option}: the {method} method has no such option; {able} does")
    if "shape_factor" in asked and "shakedown" not in asked:
        raise InputError("shape_factor: matters only to a design against shakedown")
    sectional = choosing or asked & {"axial", "slenderness"}
    if ("all_regions" in asked) + ("shakedown" in asked) + bool(sectional) > 1:
        raise InputError(
            "all_regions, shakedown and the choice of real sections cannot be combined; ask for one"
        )
    if choosing and method not in ("optimum", "iterative", "elastic"):
        raise InputError(
            f"groups: the {method} method cannot choose sections; use optimum, iterative or elastic"
        )
    if frame.limits and method != "introduced-hinges":
        raise InputError("limits: only the introduced-hinges method keeps to these")
