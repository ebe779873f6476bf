"""The paper's two designs for several bays. It names them; the steps are ours."""

from __future__ import annotations

from handcalc.sizing.distribution.sheet import Distribution, Sheet
from handcalc.sizing.distribution.trades import Adjustment, adjusted
from handcalc.sizing.distribution.trial import Trial, balanced, tied


def minimum_beam(sheet: Sheet, start: Distribution) -> Adjustment | None:
    """Every beam has the three hinges of its own mechanism, and the columns take the rest."""
    if not (trial := balanced(_equalised(Trial(sheet, start)), spared=sheet.beam_groups)):
        return None
    trial.hold(sheet.beam_groups)
    return adjusted(trial)


def equal_stanchion(sheet: Sheet, start: Distribution) -> Adjustment | None:
    """The columns of a storey share one section."""
    storeys = (sheet.groups_of(c.name for c in storey.columns) for storey in sheet.layout.storeys)
    trial = balanced(_equalised(Trial(sheet, start, tied(sheet.given.groups, storeys))))
    return adjusted(trial) if trial else None


def released(sheet: Sheet, start: Distribution, best: Adjustment | None) -> Adjustment | None:
    """Trades that keep to neither rule: from the `best` scheme, if the limits allowed one."""
    if not (trial := balanced(Trial(sheet, best.moments if best else start))):
        return best
    return best.then(adjusted(trial)) if best else adjusted(trial)


def _equalised(trial: Trial) -> Trial:
    """With each beam's midspan moment brought down until both its ends match it."""
    for group in trial.sheet.beam_groups:
        trial.resize(group, trial.least[group])
    return trial


SCHEMES = {"minimum-beam": minimum_beam, "equal-stanchion": equal_stanchion}
