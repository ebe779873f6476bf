"""At what load factor does a frame collapse, and how?"""

from time import monotonic
from typing import Any

from handcalc.analysis.collapse.cautions import slenderness_ratios
from handcalc.analysis.collapse.method import analyse, require_squash_load, worst_patterns
from handcalc.analysis.collapse.result import Collapse
from handcalc.closed_form.results import Progress, Search
from handcalc.frame.model import Frame
from handcalc.mechanics.columns import slenderness_limit


def collapse(
    frame: Frame,
    *,
    all_regions: bool = False,
    axial: bool = False,
    patterns: bool = False,
    slenderness: Any = None,
    time_limit: float = 120,
    progress: Progress | None = None,
) -> Collapse:
    """The load factor at which the frame collapses, the least over its combinations.

    With `axial`, axial force lowers the plastic moments of groups that have a squash load. With
    `patterns`, each case is put at whichever end of its range is worst. `slenderness` is a limit
    on each column's L/r. With `all_regions`, every closed form is sought. Searches stop after
    `time_limit` seconds, and call `progress` with a line of text now and then.

    A fixed-ended beam under uniform load collapses when wL²/16 reaches Mp:

    >>> import handcalc as hc
    >>> beam = {"spans": [8], "ends": "fixed", "w": 10}
    >>> found = hc.collapse(hc.build(beam=beam, groups={"beam": {"Mp": 60}}))
    >>> found.load_factor, [hinge.at for hinge in found.hinges]
    (1.5, [0.0, 4.0, 8.0])
    """
    patterns = patterns and frame.has_patterns
    frame.plastic_moments()  # refuses a group that has none
    search = Search.asked(frame, "collapse", all_regions, time_limit, progress)
    search = search.unless(axial=axial, patterns=patterns)
    if limit := slenderness_limit(slenderness):
        slenderness_ratios(frame)  # refuses a column with no r
    if axial:
        require_squash_load(frame)
    worst = worst_patterns(frame, axial, monotonic() + time_limit) if patterns else None
    return Collapse(frame, analyse(frame, axial, worst), search, limit)
