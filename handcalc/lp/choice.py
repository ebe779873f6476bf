"""The 0-1 program that chooses one section for each group.

A group's sections are the rungs of a ladder, and each unknown says whether a rung is reached.
Any property of the chosen section is then a sum of steps, and a branch halves the list.
"""

from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from math import inf, log10

from handcalc.frame.model import Frame
from handcalc.frame.steel import INTERACTION, SteelSection
from handcalc.lp.axial import AxialStatics, Face
from handcalc.lp.statics import SIZE, Loaded, Scale, typical_length
from handcalc.solvers.highs import Model, Outcome, solve_whole

Options = Mapping[str, Sequence[SteelSection]]
Picks = Mapping[str, int]  # a rung for each group
# Loads are eased by this share, so that rounding never rules out a design that is just safe.
EASE = 1e-8
_GRID = 12  # parts into which sections cut a distributed load, before its peak is known
_RECENT = 4  # solutions of a search that are worth learning from


class Choice:
    """The least weight. With no more rows, any sections that keep to `at_least` will do."""

    def __init__(self, frame: Frame, options: Options) -> None:
        self.frame, self.options, self.model = frame, options, Model()
        self.loaded = [Loaded(frame, loading) for loading in frame.loadings.values()]
        length = typical_length(frame)
        typical = max(loaded.typical_moment(length) for loaded in self.loaded)
        strongest = max(float(section.Mp) for listed in options.values() for section in listed)
        self.scale = Scale(length, (min(typical, strongest) or 1.0) / SIZE)
        weights = {
            group: [float(frame.group_lengths[group] * (one.weight or 0)) for one in listed]
            for group, listed in options.items()
        }
        # A power of ten, so that the solver can see when weights differ by whole steps.
        self.unit = 10.0 ** round(log10(sum(map(min, weights.values())) / SIZE))
        self.rungs: dict[str, list[int]] = {}
        for group, listed in weights.items():
            steps = [(above - below) / self.unit for below, above in pairwise([0, *listed])]
            self.rungs[group] = [self.model.column(c, i == 0, 1) for i, c in enumerate(steps)]
            for below, above in pairwise(self.rungs[group][1:]):
                self.model.row({below: 1.0, above: -1.0}, 0, inf)
        self.Mp = {g: self._moment(g, [float(one.Mp) for one in options[g]]) for g in options}
        for name, group in frame.groups.items():
            for other in set(group.at_least) - {name}:
                self._keep_at_least(name, other)
        self.blocks: list[AxialStatics] = []
        self.solutions: list[Sequence[float]] = []  # those met in the last search
        self._faces: dict[tuple[str, float], Face] = {}

    def _terms(self, group: str, values: Sequence[float]) -> dict[int, float]:
        """The value that the chosen section has, of one for each section."""
        steps = zip(self.rungs[group], pairwise([0, *values]), strict=True)
        return {rung: above - below for rung, (below, above) in steps if above != below}

    def _moment(self, group: str, values: Sequence[float]) -> int:
        """A column that equals such a value."""
        column = self.model.column()
        terms = self._terms(group, [value / self.scale.moment for value in values])
        self.model.row({**terms, column: -1.0}, 0, 0)
        return column

    def _keep_at_least(self, group: str, other: str) -> None:
        """Rung by rung, so that no tolerance can blur it. Ladders rise in Mp."""
        for rung, section in zip(self.rungs[other], self.options[other], strict=True):
            strong = [float(one.Mp >= section.Mp) for one in self.options[group]]
            self.model.row({**self._terms(group, strong), rung: -1.0}, 0, inf)

    def carry_loads(self) -> None:
        """Add equilibrium and yield in bending, for every combination."""
        factor = self.model.column(0, SIZE, SIZE)
        for loading, loaded in zip(self.frame.loadings.values(), self.loaded, strict=True):
            statics = self.model, self.frame, loaded, self.scale, self.Mp, factor, (1 - EASE) / SIZE
            block = AxialStatics(loading, *statics)
            for name, beam in loaded.beams.items():
                for i in range(1, _GRID if beam.distributed else 0):
                    if (name, i / _GRID) not in block.sections:
                        block.watch(name, i / _GRID)
            self.blocks.append(block)

    def allow_for_axial(self, picks: Picks) -> None:
        """Begin with the yield conditions of these sections."""
        for block in self.blocks:
            block.hold(self._faces_of(picks))

    def tighten(self) -> None:
        """Add the yield conditions that the solutions of the last search break."""
        for solution in self.solutions[-_RECENT:]:
            picks = self._picks(solution)
            for block in self.blocks:
                faces = self._faces_of(picks) if block.faces else {}
                values = [*solution, *[0.0] * (len(self.model.columns) - len(solution))]
                for name, (arm, (column,)) in faces.items():
                    group = self.frame.members[name].group
                    reach = _reach(self.options[group][picks[group]], arm)
                    values[column] = reach / self.scale.moment
                block.hold(faces, values)
                block.watch_peaks(values)

    def _faces_of(self, picks: Picks) -> dict[str, Face]:
        return {name: self._face(m.group, picks[m.group]) for name, m in self.frame.members.items()}

    def _face(self, group: str, pick: int) -> Face:
        """A line as steep as this section's, moved out to touch whichever section is chosen."""
        section = self.options[group][pick]
        arm = float(INTERACTION * section.Mp / (section.Ny or 1)) or self.scale.length
        if (group, arm) not in self._faces:
            column = self._moment(group, [_reach(one, arm) for one in self.options[group]])
            self._faces[group, arm] = Face(arm, {column: 1.0})
        return self._faces[group, arm]

    def require(self, shares: Mapping[str, Sequence[float]]) -> None:
        """The shares of the chosen sections must add up to at least one."""
        terms: dict[int, float] = {}
        for group, values in shares.items():
            terms |= self._terms(group, [min(1.0, share) for share in values])
        self.model.row(terms, 1 - EASE, inf)

    def within_reach(self, group: str, weight: float) -> Sequence[SteelSection]:
        """The sections that a design up to this weight can have, if rungs could be part reached.

        A sliver of a huge section is strong for its weight, so each one dropped raises the bound.
        """

        def possible(rung: int, reached: bool) -> bool:
            return self.model.least_with(rung, reached) * self.unit <= weight * (1 + 1e-6)

        rungs = self.rungs[group][1:]
        first = bisect(rungs, False, key=lambda rung: possible(rung, False))
        last = bisect(rungs, False, key=lambda rung: not possible(rung, True))
        return self.options[group][first : last + 1]

    def solve(
        self,
        seconds: float,
        start: Picks | None,
        watch: Callable[[float], object],
        offer: Callable[[Picks], object],
    ) -> tuple[Picks | None, Outcome]:
        """The best choice found in the time, and the weight that none can be under."""
        whole = [rung for rungs in self.rungs.values() for rung in rungs]
        reached = {
            rung: float(i <= pick)
            for group, pick in (start or {}).items()
            for i, rung in enumerate(self.rungs[group])
        }
        self.solutions = []

        def improved(values: Sequence[float]) -> None:
            self.solutions.append(values)
            offer(self._picks(values))

        outcome = solve_whole(
            self.model, whole, seconds, reached, lambda bound: watch(bound * self.unit), improved
        )
        if outcome.found:
            self.solutions.append(self.model.values)
        picks = self._picks(self.model.values) if outcome.found else None
        return picks, outcome._replace(bound=outcome.bound * self.unit)

    def _picks(self, values: Sequence[float]) -> Picks:
        return {g: sum(round(values[j]) for j in on[1:]) for g, on in self.rungs.items()}


def _reach(section: SteelSection, arm: float) -> float:
    """The most that |M| + arm × |N| can be in a section: its value at a corner of yield."""
    squashed = arm * float(section.Ny or 0)
    return max(float(section.Mp) + float(1 - 1 / INTERACTION) * squashed, squashed)
