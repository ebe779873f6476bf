"""Is a hand design safe, how far is it from the lightest, and is its working right?"""

from dataclasses import replace
from typing import Any

from handcalc.analysis.collapse.cautions import slenderness_ratios
from handcalc.analysis.verdict.method import Scope, judge
from handcalc.closed_form.results import Progress, Search
from handcalc.errors import InputError, about
from handcalc.frame.model import Frame
from handcalc.mechanics.columns import slenderness_limit
from handcalc.mechanics.theorems import GAP
from handcalc.sizing.discrete.method import choose
from handcalc.verify.claims import judge_claims
from handcalc.verify.design.method import Review, section_weight
from handcalc.verify.design.result import Check

TOLERANCE = 0.005  # what rounding to three significant figures can leave


def check(
    frame: Frame,
    *,
    tolerance: float = TOLERANCE,
    axial: bool = False,
    simple: bool = False,
    slenderness: Any = None,
    time_limit: float = 120,
    progress: Progress | None = None,
) -> Check:
    """Check the design in the frame's groups, and the working in its claim.

    It is safe if it carries its loads in bending, with axial force wherever a squash load is
    known, and in every pattern within its ranges. `simple` keeps to the first of these. With
    `axial`, the load factor and the claim are those of the second.

    A group with no Mp takes the claimed one. Claimed figures may be out by the share `tolerance`.
    Where groups have both a section and a `choose`, the lightest choice is sought for comparison.
    Searches stop after `time_limit` seconds.

    This span is safe while its overhang is loaded, but not once that load comes off:

    >>> import handcalc as hc
    >>> frame = hc.build(
    ...     beam={"spans": [8, 3], "ends": ["pinned", "free"], "w": [20, 0]},
    ...     loads=[{"member": "BC", "wy": -20, "case": "live"}],
    ...     ranges={"live": [0, 1]},
    ...     groups={"beam": {"Mp": 150}},
    ... )
    >>> [(line.name, line.holds) for line in hc.check(frame).checks]
    [('bending', True), ('load patterns', False)]
    """
    if not isinstance(tolerance, int | float) or not 0 <= tolerance < 0.5:
        raise InputError(f"tolerance: must be a share from 0 to below 0.5, not {tolerance!r}")
    with about("claim"):
        claimed = frame.claim.Mp.items()
        frame = frame.with_Mp({g: Mp for g, Mp in claimed if frame.groups[g].Mp is None})
    frame.plastic_moments()  # refuses a group that has none
    Search.asked(frame, "collapse", False, time_limit, progress)
    if limit := slenderness_limit(slenderness):
        slenderness_ratios(frame)  # refuses a column with no r
    axial = axial or (bool(frame.claim.bars) and frame.has_squash_loads)
    scope, weight = Scope.asked(simple, axial), section_weight(frame)
    verdict = judge(frame, scope, axial, time_limit)
    findings = tuple(judge_claims(verdict.first, max(tolerance, float(GAP)), weight))
    review = Review(verdict, findings, tolerance, limit)
    if weight:
        try:
            lightest = choose(frame, scope, axial, limit, time_limit=time_limit, progress=progress)
            review = replace(review, lightest=lightest)
        except InputError as error:  # the verdict on safety is wanted all the more
            review = replace(review, no_choice=error)
    return Check(frame, verdict.first, review)
