"""What bending theory leaves out, where the sections are known well enough to tell."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from handcalc.derivation.steps import some
from handcalc.errors import InputError
from handcalc.frame.model import Frame
from handcalc.mechanics.axial import AxialField
from handcalc.mechanics.columns import column_lengths
from handcalc.mechanics.fields import MomentField

NOTABLE = Fraction(15, 100)  # of the squash load
MOST_NAMED = 8


def heavy_axial(frame: Frame, fields: Iterable[MomentField]) -> Iterator[str]:
    """`fields` are the combinations at the collapse load factor."""
    Ny = {name: Ny for name, m in frame.members.items() if (Ny := frame.groups[m.group].Ny)}
    if not Ny:
        return
    forces = [AxialField.of(field) for field in fields]
    shares = {name: max(abs(f.greatest_force(name)) for f in forces) / Ny[name] for name in Ny}
    heavy = sorted((name for name in Ny if shares[name] > NOTABLE), key=lambda n: -shares[n])
    if heavy:
        yield (
            "At collapse the axial force is over 0.15 Ny in "
            + some((f"{name} ({float(shares[name]):.2f} Ny)" for name in heavy), MOST_NAMED)
            + ". That lowers a plastic moment"
            + ", and at 1 Ny crushes or tears the member" * (shares[heavy[0]] >= 1)
            + ", so the load factor may be too high: use --axial."
        )


def thin_plates(frame: Frame) -> Iterator[str]:
    sections = (group.section for group in frame.groups.values() if group.section)
    if thin := dict.fromkeys(section.name for section in sections if not section.compact):
        yield (
            f"In this steel, the flange or web of {some(thin, MOST_NAMED)} is too thin for "
            "plastic design (not class 1, or not compact): it may buckle before a hinge has "
            "turned. To choose only from compact sections, set compact = true under [steel]."
        )


def slenderness(frame: Frame) -> dict[str, Fraction]:
    """L/r of each column."""
    ratios = {}
    for name, length in column_lengths(frame).items():
        group = frame.groups[frame.members[name].group]
        if group.r is None:
            raise InputError(
                f"groups.{group.name}: a limit on slenderness needs r, the least radius of "
                "gyration; give it, or a section that has it"
            )
        ratios[name] = length / group.r
    return ratios


def too_slender(frame: Frame, limit: Fraction) -> Iterator[str]:
    ratios = slenderness(frame)
    if over := [f"{name} ({float(ratio):.4g})" for name, ratio in ratios.items() if ratio > limit]:
        yield f"L/r is over the limit of {float(limit):g} in {some(over, MOST_NAMED)}."
