"""The wording that designs by residual moments share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from handcalc.derivation.steps import Detail, Section, Step, Text, listing
from handcalc.exhibits import elastic as shown
from handcalc.exhibits.given import MP, under
from handcalc.exhibits.plastic import place_text
from handcalc.frame.model import Frame
from handcalc.mechanics.mechanisms import Place
from handcalc.sizing.residuals.method import Sizes


def hinges_introduced(frame: Frame, hinges: Sequence[Place]) -> Text:
    if not hinges:
        return Text("The frame is statically determinate, so it can have no residual moments.")
    places = listing(Text(f"({j}) ", place_text(frame, at)) for j, at in enumerate(hinges, 1))
    return Text(
        f"The frame's degree of redundancy is {len(hinges)}. It is made determinate, with no "
        "mechanism, by hinges in ",
        places,
        ". A rotation imposed at each gives moments in equilibrium with no load.",
    )


def proof(sizes: Sizes) -> Section:
    """The elastic plus residual moments of each combination, shown to be within Mp."""
    return Section("Proof that it is safe", *_moments(sizes))


def _moments(sizes: Sizes) -> Iterator[Step]:
    demand = sizes.demand
    yield Text(
        "The residual moments ",
        shown.RESIDUAL,
        " are in equilibrium with no load. Added to the elastic moments, they nowhere pass ",
        MP,
        ".",
    )
    for name, envelope in demand.envelopes.items():
        residual, caption = sizes.residuals[name], f"Moments{under(demand.frame, name)}"
        yield Detail(shown.yield_table(demand.stiffness, envelope, 1, residual, sizes.Mp, caption))
        caption = f"Elastic plus residual moments{under(demand.frame, name)}, on the tension side"
        yield shown.envelope_figure(demand.frame, [envelope], caption, 1, residual)
