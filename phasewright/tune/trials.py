"""A job's deck solved with other values of its symbols."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dialects.arrays import FloatArray
from dialects.errors import InputError
from mininec.engines.modern.constants import wavelength
from mininec.engines.modern.solution import Solution, sweep
from mininec.engines.modern.validation import attachments
from mininec.files.contents import Contents
from mininec.files.nec.deck import read_deck
from mininec.files.nec.expressions import evaluate
from mininec.files.nec.symbols import Symbols
from mininec.files.read import meshed
from mininec.model import Model, Node
from phasewright.tune.job import QUANTITIES, Demand, Measure, TuningJob
from phasewright.tune.measures import directions_of, impedances, values_of, worst
from phasewright.tune.scores import Scale

_STEPS_PER_LOBE = 8
_LARGEST_STEP_DEG = 5.0
_MOST_DIRECTIONS, _MOST_VERIFIED = 300, 20_000
_FINER = 8  # the appraisal's grid of directions than the descent's


class Scores(NamedTuple):
    goal: FloatArray  # at each frequency and direction or feed; the least counts
    limits: list[FloatArray]  # likewise for each limit, and negative where it is broken

    @property
    def room(self) -> float:
        """By how much the tightest limit is kept."""
        return min((float(scores.min()) for scores in self.limits), default=math.inf)

    @property
    def breach(self) -> float:
        return max(0.0, -self.room)


@dataclass(frozen=True)
class Appraisal:
    """What `solve` finds for the deck with these values."""

    symbols: dict[str, float]
    worst: tuple[float, ...]  # for the goal, and then each limit
    scores: Scores
    impedances: tuple[tuple[complex, ...], ...]  # [frequency][feed] ohms
    contents: Contents
    solutions: list[Solution]

    @property
    def kept(self) -> bool:
        return self.scores.breach == 0

    @property
    def score(self) -> float:
        return float(self.scores.goal.min())

    @property
    def rank(self) -> tuple[float, float]:
        """More is better. The limits come first."""
        return -self.scores.breach, self.score


class Trials:
    """A point gives each variable's share of its range. Values that make no antenna raise InputError."""

    def __init__(self, job: TuningJob) -> None:
        self.job, self.symbols = job, Symbols(job.deck)
        self.solves = 0
        self.scales = [Scale(demand, self._size(demand)) for demand in job.demands]
        self.reached: FloatArray | None = None  # by the latest descent, in case it is interrupted
        self._held: _Segments | None = None

    @property
    def own_values(self) -> dict[str, float]:
        return {each.name: self.symbols.definition(each.name).value for each in self.job.variables}

    def values_at(self, point: FloatArray) -> dict[str, float]:
        return {
            each.name: each.at(share) for each, share in zip(self.job.variables, point.tolist(), strict=True)
        }

    def point_of(self, values: Mapping[str, float]) -> FloatArray:
        return np.array([each.share_of(values[each.name]) for each in self.job.variables])

    def hold(self, point: FloatArray) -> None:
        """Cut the wires as suits this point, and keep to that: a new cut makes the results jump."""
        self._held = _Segments(self.drawn(self.values_at(point)), self.job.deck.name)

    def scores(self, point: FloatArray) -> Scores:
        """Smooth in the point, for a descent."""
        assert self._held is not None
        values = self.values_at(point)
        solutions = self._solved(self._held.fitted(self.drawn(values)), double=True)
        return self._scored(solutions, values, self._held.step_deg, _MOST_DIRECTIONS)[0]

    def appraise(self, values: Mapping[str, float]) -> Appraisal:
        segments = _Segments(self.drawn(values), self.job.deck.name)
        solutions = self._solved(segments.contents.models, double=False)
        scores, found = self._scored(
            solutions, values, segments.step_deg / _FINER, _MOST_VERIFIED, every=True
        )
        ohms = impedances(Measure("swr", self.job.goal.measure.place), solutions)
        worsts = tuple(worst(demand, found[demand.measure]) for demand in self.job.demands)
        return Appraisal(
            dict(values), worsts, scores, tuple(map(tuple, ohms.tolist())), segments.contents, solutions
        )

    def drawn(self, values: Mapping[str, float]) -> Contents:
        return read_deck(self.symbols.with_values(values), self.job.frequencies_mhz)

    def _solved(self, models: Sequence[Model], *, double: bool) -> list[Solution]:
        self.solves += sum(len(model.frequencies_mhz) for model in models)
        return [solution for model in models for solution in sweep(model, double=double)]

    def _scored(
        self,
        solutions: list[Solution],
        values: Mapping[str, float],
        step_deg: float,
        most: int,
        every: bool = False,
    ) -> tuple[Scores, dict[Measure, FloatArray]]:
        job, found, scores = self.job, {}, []
        symbols = self.symbols.following(values) if self._has_expressions else {}
        for scale in self.scales:
            measure = scale.demand.measure
            if measure not in found and (every or measure.name != "swr"):
                directions = directions_of(measure, step_deg, most)
                found[measure] = values_of(measure, solutions, symbols, directions, job.reference_ohms)
            if measure.name == "swr":
                scores.append(scale.swr_scores(impedances(measure, solutions), job.reference_ohms))
            else:
                scores.append(scale.scores(found[measure]))
        return Scores(scores[0], scores[1:]), found

    @property
    def _has_expressions(self) -> bool:
        return any(demand.measure.name not in QUANTITIES for demand in self.job.demands)

    def _size(self, demand: Demand) -> float:
        """What a large change of the measure is. For an expression, what the ranges make of it."""
        measure = demand.measure
        if measure.name == "efficiency":
            return demand.bound or 0.5
        if measure.name in QUANTITIES:
            return abs(demand.bound or 0.0) or self.job.reference_ohms
        own, size = evaluate(measure.name, self.symbols.values, measure.place), 0.0
        for each in self.job.variables:
            for end in (each.low, each.high):
                with suppress(InputError):
                    size += abs(
                        evaluate(measure.name, self.symbols.following({each.name: end}), measure.place) - own
                    )
        return size or abs(own) or 1.0


class _Segments:
    """The segments that `solve` gives one drawing of the deck, to be stretched over others like it."""

    def __init__(self, drawn: Contents, name: str) -> None:
        self._drawn, self._name = drawn.model, name
        self.contents = meshed(drawn, None, name)
        model = self.contents.model
        ends = np.array([end for wire in model.wires for end in (wire.start, wire.end)])
        size = np.ptp(np.vstack([ends, ends * (1, 1, -1 if model.ground else 1)]), axis=0)
        lobe_deg = np.degrees(wavelength(max(model.frequencies_mhz)) / np.linalg.norm(size))
        self.step_deg = min(float(lobe_deg) / _STEPS_PER_LOBE, _LARGEST_STEP_DEG)

    def fitted(self, drawn: Contents) -> Sequence[Model]:
        """A drawing with other wires or other places for its sources, loads and lines is cut afresh."""
        model = drawn.model
        same = _outline(model) == _outline(self._drawn) and len(model.wires) == len(self.contents.model.wires)
        if not same:
            return meshed(drawn, None, self._name).models
        return [self._stretched(model, cut) for cut in self.contents.models]

    def _stretched(self, model: Model, cut: Model) -> Model:
        wires = tuple(
            replace(
                wire,
                segments=held.segments,
                cuts=held.cuts,
                gap_width=held.gap_width * wire.gap_width / was.gap_width,
            )
            for wire, was, held in zip(model.wires, self._drawn.wires, cut.wires, strict=True)
        )
        ground = model.ground and cut.ground and replace(model.ground, sommerfeld=cut.ground.sommerfeld)
        moves = dict(zip(_nodes(model), _nodes(cut), strict=True))
        moved = model.with_nodes(moves.__getitem__)
        return replace(moved, wires=wires, ground=ground, frequencies_mhz=cut.frequencies_mhz)


def _nodes(model: Model) -> list[Node]:
    return [node for _, node in attachments(model)]


def _outline(model: Model) -> tuple[int, list[tuple[int, float]]]:
    places = [(node.wire, round(model.wires[node.wire].fractions[node.index], 9)) for node in _nodes(model)]
    return len(model.wires), places
