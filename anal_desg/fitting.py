"""CAP6HC: network values that bring the element currents near the wanted ones (chapter VII)."""

from dataclasses import dataclass, field, replace

import numpy as np

from anal_desg import circuit
from anal_desg.circuit import CAPACITORS, INDUCTORS, Phasors, SingularNetworkError, Values
from anal_desg.exact import exact_designs
from anal_desg.nearest import nearest_values
from dialects.errors import GoalError
from dialects.vax.arithmetic import DOUBLE, precision_of, rectangular
from hillclimb.climber import Point, Search, Trial, climb
from hillclimb.triangle import voltages

# What is varied, in the order of the input, for each number of variables.
VARIED = {3: INDUCTORS, 6: CAPACITORS, 9: CAPACITORS + INDUCTORS}
# The inductors are the listing's, and the capacitors those of the three-inductor example.
FIXED = {"XL13": 10.0, "XL12": 15.0, "XL23": 22.0} | {
    "XC13": 100.0,
    "XC31": 200.0,
    "XC12": 300.0,
    "XC21": 400.0,
    "XC23": 500.0,
    "XC32": 600.0,
}
FEED_OHMS = 50.0
# Hill heights: a design below EXACT is exact, one above ROUGH gets a warning, and a singular one has WALL.
EXACT, ROUGH, WALL = 1e-12, 1e-3, 1e30
PRINTED = 1e-8  # the most that rounding to the report's seven digits may cost an exact design


@dataclass(frozen=True)
class FitTask:
    varied: tuple[str, ...]
    fixed: Values
    search: Search
    wanted: Phasors
    beam_deg: int  # labels only
    null_deg: int
    held: frozenset[str] = frozenset()  # the fixed values that the user chose

    @property
    def currents(self) -> tuple[complex, ...]:
        return tuple(map(rectangular, self.wanted.magnitudes, self.wanted.phases))

    @property
    def feed(self) -> complex:
        """The current that a matched feed would deliver."""
        return voltages(self.currents)[0] / FEED_OHMS

    def values(self, point: Point) -> Values:
        return {**self.fixed, **dict(zip(self.varied, point, strict=True))}


@dataclass(frozen=True)
class Fit:
    values: Values
    height: float
    phasors: Phasors  # the three element currents, then the feed current
    initial_height: float | None  # None for a singular start that the method does not need
    last_trial: Trial | None = None
    zero_currents: tuple[int, ...] = ()  # an element for each time that a trial left it without current
    warnings: tuple[str, ...] = ()


def unvaried(varied: tuple[str, ...]) -> dict[str, float]:
    """The defaults of the values that are not varied."""
    return {name: value for name, value in FIXED.items() if name not in varied}


def evaluate_start(problem: FitTask) -> Fit:
    return _Hill(problem).fit(problem.search.start)


def fit_by_climbing(problem: FitTask) -> Fit:
    start = evaluate_start(problem)
    hill = _Hill(problem)
    climbed = climb(hill.height, problem.search, forget_start=True)
    fit = start if climbed.start_unbeaten else _Hill(problem).fit(climbed.best)
    warnings = ["no trial beat the start, so the start is reported"] if climbed.start_unbeaten else []
    if fit.height > ROUGH:
        warnings.append(f"the climb ended at a hill height of {fit.height:.3g}, not 0; try --modern")
    return replace(
        fit,
        initial_height=start.height,
        last_trial=climbed.trials[-1],
        zero_currents=tuple(hill.zero_currents),
        warnings=tuple(warnings),
    )


def fit_exactly(problem: FitTask) -> Fit:
    """An exact design, which six capacitors always have; where other parts have none, the nearest."""
    hill = _Hill(problem)
    initial = hill.height(problem.search.start)
    if set(problem.varied) in (set(VARIED[6]), set(VARIED[9])):
        fit = _exact_fit(problem)
    else:
        values = nearest_values(problem.varied, problem.fixed, np.array(hill.wanted), EXACT * hill.scale)
        fit = hill.fit(tuple(values[name] for name in problem.varied))
    warnings = []
    if fit.height > EXACT * hill.scale:
        parts = "three inductors" if problem.varied == INDUCTORS else ", ".join(problem.varied)
        warnings.append(
            f"{parts} cannot give these currents; the nearest found has a hill height of "
            f"{fit.height:.3g}; use --variables 6 or 9"
        )
    if _Hill(_all_free(problem)).height(_printed(fit.values)) > fit.height + ROUGH:
        warnings.append(
            "this network is so sharply tuned that the report's seven digits do not give its currents"
        )
    if changed := [name for name, value in problem.fixed.items() if fit.values[name] != value]:
        warnings.append(
            f"no network of capacitors suits the default inductors, so this one has its own "
            f"{', '.join(changed)}; --set holds an inductor"
        )
    if negative := [name for name in (*problem.varied, *changed) if fit.values[name].real <= 0]:
        advice = "; try other inductors, or leave out --set" if problem.held else ""
        warnings.append(
            f"no design of positive values was found: {', '.join(negative)} must be the opposite kind of "
            f"part, an inductor for a capacitor or the reverse{advice}"
        )
    return replace(fit, initial_height=None if initial == WALL else initial, warnings=tuple(warnings))


@dataclass
class _Hill:
    """FUNC6C: the sum of the squared distances from the wanted currents, all relative to element 1."""

    problem: FitTask
    zero_currents: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.wanted, self.feed = self.problem.currents, self.problem.feed
        self.precision = precision_of(self.feed)
        self.scale = sum(abs(complex(current)) ** 2 for current in self.wanted)
        if not self.feed:
            raise GoalError("these currents leave element 1 without voltage, so it cannot be fed")

    def phasors(self, point: Point) -> Phasors:
        unknowns = circuit.analyse(self.problem.values(point), self.feed)
        self.zero_currents += (k for k in (1, 2, 3) if not unknowns[k - 1])
        if not unknowns[0]:
            raise SingularNetworkError("the network is singular: it leaves element 1 with zero current")
        currents = (*unknowns[:3], circuit.feed_current(unknowns))
        return circuit.normalise(currents, wrap=self.precision is DOUBLE)

    def misses(self, phasors: Phasors) -> list[float]:
        currents = map(rectangular, phasors.magnitudes[1:3], phasors.phases[1:3])
        second, third = (wanted - found for wanted, found in zip(self.wanted[1:], currents, strict=True))
        return [second.real, third.real, second.imag, third.imag]  # the order in which the listing adds

    def height(self, point: Point) -> float:
        """A singular trial would have stopped the VAX. Here the search turns back from it."""
        try:
            return self.fit(point).height
        except SingularNetworkError:
            self.zero_currents += (2, 3)
            return self.precision.real(WALL)

    def fit(self, point: Point) -> Fit:
        phasors = self.phasors(point)
        a, b, c, d = self.misses(phasors)
        height = a**2 + b**2 + c**2 + d**2
        return Fit(self.problem.values(point), height, phasors, initial_height=height)


def _exact_fit(problem: FitTask) -> Fit:
    """Default inductors give way where they allow no positive design, and so does a resistive feed."""
    if problem.fixed:
        attempts = [problem.fixed, {name: problem.fixed[name] for name in problem.held}]
    else:
        attempts = [{}, {name: FIXED[name] for name in INDUCTORS}]
    hill = _Hill(_all_free(problem))
    for design in exact_designs(np.array(hill.wanted), attempts):
        point = tuple(design[name] for name in VARIED[9])
        printed = _printed(design)
        # A singular network meets the design equations without forcing the currents, so analyse it.
        if hill.height(point) <= EXACT * hill.scale and hill.height(printed) <= PRINTED * hill.scale:
            return hill.fit(point)
    raise GoalError("every network found for these currents is singular; change the currents a little")


def _all_free(problem: FitTask) -> FitTask:
    return replace(problem, varied=VARIED[9], fixed={})


def _printed(values: Values) -> Point:
    return tuple(float(f"{values[name].real:.7g}") for name in VARIED[9])
