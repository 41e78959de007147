"""How many prey a trial should lose: the exact answer, and the shortcuts in common use.

Prey follow dN/dt = -P F(N) - mortality N + r N (1 - N/K). The methods are those that
Rosenbaum & Rall (2018) compare:

``"exact"``
    Solves that equation.
``"ignore"``
    Holds prey at their starting density, which is right only if they are replaced.
``"rogers"``
    Lets prey decline but holds the attack rate at its starting value. Exact for type II.
``"frost"``
    Holds prey at their mean density during the trial.

``"parasitoid"`` is another kind of trial, and no shortcut. Hosts stay and can be attacked again,
so P F(N) T attacks fall at random on N hosts, and miss a share exp(-P F(N) T / N) (Rogers 1972).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from frexplore._arguments import checked
from frexplore._common import Array, Values, check_choice, listing
from frexplore.experiments import solvers
from frexplore.experiments.checks import Advice, Fault, check_protocol
from frexplore.responses import Curve, Parameter, Response
from frexplore.responses.formula import crowding
from frexplore.responses.holling import HollingResponse
from frexplore.responses.parameters import Units
from frexplore.responses.two_prey import TwoPreyResponse

METHODS = ("exact", "ignore", "rogers", "frost", "parasitoid")

BACKGROUNDS = {
    "mortality": (
        Parameter(
            "mortality",
            "background",
            scale="sinh",
            units=Units(time=-1),
            starts=(0.01, 1),
            on_edge="These prey show no sign of dying on their own: leave the background out.",
        ),
    ),
    "logistic": (
        Parameter(
            "r",
            "growth rate",
            scale="sinh",
            units=Units(time=-1),
            starts=(0.03, 3),
            on_edge="These prey show no sign of breeding: leave the background out.",
        ),
        Parameter(
            "K",
            "carrying capacity",
            units=Units(prey=1),
            starts=(0.3, 30),
            if_flat="add controls that start near the carrying capacity",
        ),
    ),
}

_CORNER = 1e-4


@dataclass(frozen=True)
class Decline:
    """An expected outcome in which exp(-depth) of the prey are left, or of the hosts are missed."""

    prey: Array
    depth: Array

    @property
    def eaten(self) -> Array:
        return -self.prey * np.expm1(-self.depth)


@dataclass(frozen=True)
class SteadyFeeding:
    """An expected outcome at a constant density, which can exceed the prey offered."""

    prey: Array
    eaten: Array

    @property
    def depth(self) -> Array:
        # No more can go than were there. Rounding that corner lets a fit slide along it, and
        # changes nothing while under 99.6% are eaten.
        share = self.eaten / np.where(self.prey > 0, self.prey, 1)
        beyond = (share - 1) / _CORNER
        softened = np.where(beyond > 30, beyond, -np.log(np.logaddexp(0, -beyond)))
        return np.where(beyond < -40, -np.log1p(-share), softened - np.log(_CORNER))


Outcome = Decline | SteadyFeeding


@dataclass(frozen=True)
class Feeding:
    """A response and a way to turn its rate into the outcome of a trial."""

    response: Response
    replacement: bool
    depletion: str = "exact"
    backgrounds: tuple[str, ...] = ()
    predators_as: str = "count"

    def __post_init__(self) -> None:
        check_choice("depletion method", self.depletion, METHODS)
        for background in self.backgrounds:
            check_choice("background", background, BACKGROUNDS)
        if self.has_hosts and self.replacement:
            raise ValueError(
                'depletion="parasitoid" is for hosts that stay in the arena: set replacement=False. '
                "If each host was replaced once attacked, or you counted attacks or eggs and not "
                "hosts, keep replacement=True and leave depletion out."
            )
        if self.has_hosts and (self.backgrounds or self.response.prey_types == 2):
            raise ValueError(
                'depletion="parasitoid" is for one kind of host that neither dies nor breeds '
                "during the trial. Use a model of one prey, with no background."
            )
        if self.replacement and (self.backgrounds or self.depletion in ("rogers", "frost")):
            raise ValueError(
                "Prey were replaced, so their number stayed the same: mortality, growth and the "
                "Rogers and Frost corrections do not apply. Leave them out, or set "
                "replacement=False."
            )
        if self.response.prey_types == 2 and (
            self.backgrounds or self.depletion in ("rogers", "frost")
        ):
            raise ValueError(
                'With two kinds of prey, depletion is "exact" or "ignore", with no background.'
            )
        if self.backgrounds and self.depletion != "exact":
            raise ValueError(
                f'depletion="{self.depletion}" has no place for prey that die or breed. '
                'Use depletion="exact".'
            )
        has_handling = isinstance(self.response, HollingResponse) or "h" in self.response.parameters
        if self.depletion == "rogers" and not has_handling:
            raise ValueError(
                f"Rogers' equation needs a handling time called h, and {self.response.name} has "
                'none. Use depletion="exact", which works for any formula.'
            )
        if taken := [p.name for p in self.background if p.name in self.response.parameters]:
            raise ValueError(
                f"{self.response.name} and the prey's own dynamics both use {listing(taken)}. "
                "Rename it in your formula."
            )

    @property
    def background(self) -> list[Parameter]:
        """The parameters of the prey's own death and growth."""
        return [parameter for name in self.backgrounds for parameter in BACKGROUNDS[name]]

    @property
    def is_steady(self) -> bool:
        """Whether prey are taken to stay at their starting density."""
        return self.replacement or self.depletion == "ignore"

    @property
    def has_hosts(self) -> bool:
        """Whether prey stay when attacked, and the outcome counts those attacked at least once."""
        return self.depletion == "parasitoid"

    @property
    def uses_outcome(self) -> bool:
        """Whether a fit predicts each trial from what was eaten in it, as Frost's method does."""
        return self.depletion == "frost"

    def seen(self, prey: Array, eaten: Array) -> Array | None:
        """Return the observed depth of depletion, if `outcome` needs it."""
        return -np.log1p(-eaten / prey) if self.uses_outcome else None

    def faults(self, prey: Array, eaten: Array) -> Iterator[Fault]:
        """Mark the outcomes that this method cannot take."""
        if self.uses_outcome:
            yield Fault(
                eaten >= prey,
                "Frost's mean density is undefined for an emptied arena, as",
                "The exact method needs no survivors.",
                Advice("To use it", "depletion", "exact"),
            )

    def outcome(
        self,
        params: Values,
        prey: Array,
        predators: Array,
        time: Array,
        seen: Array | None = None,
        is_rough: bool = False,
    ) -> Outcome:
        """Predict trials for parameter arrays whose first axis holds variants (see `solvers`).

        ``seen`` is the observed depth, which Frost's method needs when it fits. A rough prediction,
        which is quicker for prey that breed, does for ranking starts. The caller silences
        floating-point warnings.
        """
        # Controls get a stand-in predator, so that formulas which divide by P stay finite.
        crowd = crowding(np.where(predators > 0, predators, 1), self.predators_as)
        values, exposure = {**params, **crowd}, predators * time
        if self.is_steady or self.has_hosts or seen is not None:
            density = prey if seen is None else solvers.mean_prey(prey, seen)
            attacks = self.response.rate(density, values) * exposure
            attacks = np.where(attacks >= 0, attacks, np.nan)
            return Decline(prey, attacks / prey) if self.has_hosts else SteadyFeeding(prey, attacks)
        if isinstance(self.response, TwoPreyResponse):
            return Decline(prey, _joint_depth(self.response, values, prey, exposure))
        if self.depletion != "frost" and not self.backgrounds:
            if isinstance(self.response, HollingResponse):
                attack, handling, q = self.response.terms(values)
                attack = attack * prey**q
                q = 0 if self.depletion == "rogers" else q
                depth = solvers.holling_depth(attack * exposure, attack * handling * prey, q)
                return Decline(prey, depth)
            if self.depletion == "rogers":
                searching = self.response.rate(prey, values | {"h": 0 * values["h"]})
                handling = searching / self.response.rate(prey, values) - 1
                return Decline(
                    prey, solvers.holling_depth(searching / prey * exposure, handling, 0)
                )
        arenas = {f"formula {name}": v for name, v in self.response.arguments(values).items()}
        arenas |= {p.name: params[p.name] for p in self.background}
        arenas |= {"prey": prey, "predators": predators, "time": time}
        if "logistic" in self.backgrounds:
            return Decline(prey, solvers.stepped_depth(self._loss, arenas, is_rough)[0])
        if self.response.exposure and self.depletion == "exact" and not self.backgrounds:
            return Decline(prey, solvers.timed_depth(self._loss, arenas, self._elapsed))
        solve = solvers.frost_depth if self.depletion == "frost" else solvers.quadrature_depth
        return Decline(prey, solve(self._loss, arenas))

    def _elapsed(self, depth: Array, arenas: Values) -> Array:
        assert self.response.exposure is not None
        return (
            self.response.exposure(arenas["prey"], depth, **_arguments(arenas))
            / arenas["predators"]
        )

    def _loss(self, prey: Array, arenas: Values) -> Array:
        loss = arenas["predators"] * self.response.formula(prey, **_arguments(arenas)) / prey
        if "mortality" in self.backgrounds:
            loss = loss + arenas["mortality"]
        if "logistic" in self.backgrounds:
            loss = loss - arenas["r"] * (1 - prey / arenas["K"])
        return loss

    def expect(
        self, params: Values, prey: ArrayLike, predators: ArrayLike, time: ArrayLike
    ) -> Outcome:
        """Predict trials from checked inputs. Parameters broadcast against the trials."""
        given = "prey", "predators", "time"
        columns = self.response.arenas(prey, predators, time, *params.values())
        for name, column in zip(given, columns, strict=False):
            if len(bad := column[~(np.isfinite(column) & (column >= 0))]):
                raise ValueError(f"{name} must be a finite number of at least 0, not {bad[0]:g}.")
        shape = columns[0].shape
        start: Array
        offered: Array
        if self.response.prey_types == 2:
            start = offered = columns[0].reshape(-1, 2)
            number, duration, *values = (c.reshape(-1, 2)[:, :1] for c in columns[1:])
        else:
            start, number, duration, *values = (c.ravel() for c in columns)
            # An empty arena is run as a full one for no time, since formulas may divide by N.
            offered, duration = np.where(start > 0, start, 1.0), duration * (start > 0)
        one_variant = {name: value[None] for name, value in zip(params, values, strict=True)}
        with np.errstate(all="ignore"):
            outcome = self.outcome(one_variant, offered, number, duration)
        if isinstance(outcome, Decline):
            return Decline(start.reshape(shape), outcome.depth.reshape(shape))
        return SteadyFeeding(start.reshape(shape), outcome.eaten.reshape(shape))


def _arguments(arenas: Values) -> dict[str, Array]:
    # The prefix keeps a formula's own names apart from those of the arena.
    return {k.removeprefix("formula "): v for k, v in arenas.items() if k.startswith("formula ")}


def _joint_depth(response: TwoPreyResponse, values: Values, prey: Array, exposure: Array) -> Array:
    """Run two kinds of prey down together. All arrays but ``prey`` end in an axis of 1."""

    def loss(both: Array, arenas: Values) -> Array:
        risks = np.empty(both.shape)
        risks[0], risks[1] = response.risks(*both, **response.arguments(arenas))
        return risks

    arenas = {
        name: v[..., 0] for name, v in (response.arguments(values) | {"time": exposure}).items()
    }
    depth = solvers.stepped_depth(loss, arenas | {"prey": prey[..., 0], "other": prey[..., 1]})
    return np.moveaxis(depth, 0, -1)


def true_outcome(
    curve: Curve,
    columns: Values,
    replacement: bool,
    depletion: str = "exact",
    mortality: float = 0.0,
    r: float = 0.0,
    K: float | None = None,
) -> Outcome:
    """Predict trials with the given prey, predators and time from a known curve."""
    if r and K is None:
        raise ValueError(f"r = {r} needs a carrying capacity: give K as well.")
    backgrounds = tuple(name for name, rate in (("mortality", mortality), ("logistic", r)) if rate)
    feeding = Feeding(curve.response, replacement, depletion, backgrounds, curve.predators_as)
    given = {"mortality": mortality, "r": r, "K": K}
    params = curve.params | {p.name: p.check(given[p.name]) for p in feeding.background}
    outcome = feeding.expect(params, **columns)
    if (undefined := ~np.isfinite(outcome.eaten)).any():
        raise ValueError(
            f"{curve} has no usable outcome at {outcome.prey[undefined][0]:g} prey: the feeding "
            "rate is negative or undefined, or prey change too fast to follow. Check the values."
        )
    return outcome


@checked
def expected_eaten(
    curve: Curve,
    prey: ArrayLike,
    predators: ArrayLike = 1,
    time: ArrayLike = 1,
    *,
    replacement: bool,
    depletion: str = "exact",
    mortality: float = 0.0,
    r: float = 0.0,
    K: float | None = None,
) -> Array:
    """Return the prey lost over a trial, without noise.

    Replaced prey lose P F(N) T, for N prey, P predators, a time T and the curve's rate F. Others
    run down, as::

        dN/dt = −P F(N) − mortality N + r N (1 − N/K)

    Parameters
    ----------
    curve : Curve
        A model with values for its parameters, from `Response.curve` or `Fit.curve`.
    prey : array_like
        The numbers at the start, from 0. Two kinds of prey go along the last axis.
    predators : array_like, default 1
        The predators in each trial, from 0.
    time : array_like, default 1
        Each trial's duration, from 0, in the curve's unit of time.
    replacement : bool
        Whether eaten prey are replaced.
    depletion : {"exact", "ignore", "rogers", "frost", "parasitoid"}, default "exact"
        Whether to solve the equation, or to take one of the shortcuts of `fit`. ``"parasitoid"``
        gives the hosts attacked at least once, N (1 − exp(−P F(N) T / N)).
    mortality : float, default 0
        The prey's own death rate, per prey and unit of time. Only for prey that are not replaced.
    r : float, default 0
        The prey's growth rate when scarce, per unit of time. Only for prey that are not replaced.
    K : float, optional
        The prey's carrying capacity, in the unit of prey. It is needed with ``r``, and has no
        effect without it.

    Returns
    -------
    numpy.ndarray or float
        The start less the end, with ``prey``, ``predators`` and ``time`` broadcast together. It is
        negative where prey breed faster than they are eaten.

    Raises
    ------
    ValueError
        If the options do not suit each other, or the curve's rate is negative or undefined.

    Examples
    --------
    Type I leaves exp(−a T) of the prey:

    >>> import frexplore as fx
    >>> curve = fx.response("H1").curve(a=1)
    >>> fx.expected_eaten(curve, 100, time=[1, 2], replacement=False).round(1)
    array([63.2, 86.5])
    """
    check_protocol(replacement, "count")
    columns = {"prey": prey, "predators": predators, "time": time}
    return true_outcome(curve, columns, replacement, depletion, mortality, r, K).eaten[()]
