"""How fast plastic hinges turn as the load rises, each keeping its moment at Mp.

These are Davies's equations (9): K θ = the elastic moments, K being the moments at the hinges from
their own unit rotations. No hinge may turn against its moment, so one that would is unloaded.
"""

import numpy as np
from scipy.linalg import qr_delete, solve_triangular
from scipy.optimize import nnls

from handcalc.elasticity.envelopes import Stations
from handcalc.elasticity.factorised import Array
from handcalc.elasticity.stiffness import Stiffness
from handcalc.tolerances import GAP, LAST_DIGITS


class Turning:
    """The `hinges` that turn, as numbers of `stations`, and their `rates` per unit load factor.

    K is kept as its Cholesky factor, which gains or loses a column at a time.
    """

    def __init__(self, stiffness: Stiffness, stations: Stations) -> None:
        self.stiffness, self.stations = stiffness, stations
        self.hinges: list[int] = []
        self.rates = np.zeros(0)
        self.residual = np.zeros((len(stiffness.members), 2))  # its rate, likewise
        self._root = np.zeros((0, 0), order="F")
        self._units: dict[int, Array] = {}

    def admit(self, new: int) -> dict[int, float] | None:
        """Add a hinge, unloading any that would then turn backwards. Return any mechanism made."""
        rising, rate = self.stations[[new]].moments(1, self.residual)[0], 0.0
        while True:
            half, others = self._follow([new])
            mode = np.append(others[:, 0], 1)
            resistance = self._resistance([*self.hinges, new], mode)
            closing = np.flatnonzero(mode < -GAP * np.abs(mode).max())
            if not resistance and not closing.size:
                turns = zip([*self.hinges, new], mode.tolist(), strict=True)
                return {hinge: turn for hinge, turn in turns if turn > GAP * mode.max()}
            room = self.rates[closing] / -mode[closing]
            needed = rising / resistance if resistance else np.inf
            step = min(needed, room.min(initial=np.inf))
            self.rates = np.maximum(self.rates + step * mode[:-1], 0)
            rate, rising = rate + step, rising - step * resistance
            if step == needed:
                self._add(new, rate, half[:, 0], resistance)
                return None
            self._unload(int(closing[room.argmin()]))

    def shared_with(self, idle: list[int]) -> tuple[list[int], Array]:
        """The hinges and their rates, with rotation shared out to `idle` hinges that stay at Mp.

        Hinges that form together can make a mechanism that the loads do not drive, and then theory
        leaves the rotations open. The least strain hardening would make Σθ² least.
        """
        if not idle:
            return self.hinges, self.rates
        half, others = self._follow(idle)
        own = np.array([-self.stations[[i]].moments(0, self._unit(i))[0] for i in idle])
        free = own - (half**2).sum(axis=0) <= GAP * self._member_stiffness(idle)
        rates = np.append(self.rates, np.zeros(len(idle)))
        if free.any():
            modes = np.vstack([others, np.eye(len(idle))])[:, free]
            change = modes @ nnls(modes, -rates)[0]
            closing = change < -GAP * np.abs(change).max()
            rates += (rates[closing] / -change[closing]).min(initial=1) * change
        return [*self.hinges, *idle], np.maximum(rates, 0)

    def moments_from(self, hinges: list[int], rotations: Array) -> Array:
        """The residual end moments from these rotations of these hinges."""
        ends = self.stations[hinges].end_rotations(rotations, len(self.residual))
        return self.stiffness.residual_moments(ends)

    @property
    def noise(self) -> float:
        """What rounding leaves in the rate of a moment that should stand still."""
        return LAST_DIGITS * float(
            (self.rates * self._member_stiffness(self.hinges)).max(initial=0)
        )

    def _member_stiffness(self, hinges: list[int]) -> Array:
        return np.asarray(1 / self.stiffness.flexibilities[self.stations.member[hinges]])

    def _unit(self, hinge: int) -> Array:
        """The residual end moments from a unit rotation of one hinge."""
        if hinge not in self._units:
            self._units[hinge] = self.moments_from([hinge], np.ones(1))
        return self._units[hinge]

    def _follow(self, new: list[int]) -> tuple[Array, Array]:
        """`_solve` for the moments from a unit rotation of each new hinge."""
        hinges = self.stations[self.hinges]
        return self._solve(np.column_stack([hinges.moments(0, self._unit(i)) for i in new]))

    def _solve(self, moments: Array) -> tuple[Array, Array]:
        """Solve K θ = moments. Return the forward substitution, and then θ."""
        if not self.hinges:
            return moments, moments
        half = solve_triangular(self._root, moments, trans="T", check_finite=False)
        return half, solve_triangular(self._root, half, check_finite=False)

    def _resistance(self, hinges: list[int], mode: Array) -> float:
        """The stiffness θᵀKθ against these rotations; zero if they make a mechanism.

        A mechanism is known by its moments, which vanish far more cleanly than that product.
        """
        moments = self.moments_from(hinges, mode)
        if np.abs(moments).max() <= GAP * np.abs(mode * self._member_stiffness(hinges)).max():
            return 0.0
        return max(0.0, -float(self.stations[hinges].moments(0, moments) @ mode))

    def _add(self, new: int, rate: float, half: Array, resistance: float) -> None:
        """Extend the Cholesky factor by a new hinge."""
        root = np.zeros((len(half) + 1,) * 2, order="F")
        root[:-1, :-1], root[:-1, -1], root[-1, -1] = self._root, -half, np.sqrt(resistance)
        self._root, self.hinges, self.rates = root, [*self.hinges, new], np.append(self.rates, rate)
        # Correct the rates, so that rounding does not gather from one hinge to the next.
        drift = self.stations[self.hinges].moments(1, self.moments_from(self.hinges, self.rates))
        self.rates = np.maximum(self.rates + self._solve(drift)[1], 0)
        self.residual = self.moments_from(self.hinges, self.rates)

    def _unload(self, i: int) -> None:
        """Remove hinge number i, and its column of the Cholesky factor."""
        old, count = self._root, len(self.hinges) - 1
        root = np.zeros((count, count), order="F")
        root[:i, :i], root[:i, i:] = old[:i, :i], old[:i, i + 1 :]
        if i < count:
            rest = qr_delete(np.eye(count + 1 - i), old[i:, i:], 0, 1, "col", check_finite=False)
            root[i:, i:] = rest[1][:-1]
        self._units.pop(self.hinges[i])
        self._root, self.rates = root, np.delete(self.rates, i)
        self.hinges = self.hinges[:i] + self.hinges[i + 1 :]
