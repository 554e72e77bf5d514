"""The modern engine behind MININEC's dialogue and report: `mininec --modern`."""

import math
from dataclasses import replace

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from mininec.engines.interface.layout import Layout, nearest_whole
from mininec.engines.interface.results import (
    Drive,
    FeedResult,
    NearFieldResult,
    PatternResult,
    WireCurrents,
    current_labels,
)
from mininec.engines.interface.typed_model import (
    Change,
    NearFieldRequest,
    PatternRequest,
    TypedModel,
    TypedSteps,
)
from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.constants import wavelength
from mininec.engines.modern.solution import Solution, solve
from mininec.engines.modern.validation import check_frequency
from mininec.model import Model
from mininec.program.to_model import driving_feeds, to_model


class ModernEngine:
    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._problem = TypedModel(0.0, None, Layout())
        self._last: tuple[Model, Solution] | None = None

    def wavelength(self, mhz: float) -> float:
        check_frequency(mhz)
        return wavelength(mhz)

    def pulse_positions(self, layout: Layout) -> FloatArray:
        wires = [layout.wires[pulse.wire - 1].typed for pulse in layout.pulses]
        ahead = np.array([pulse.node for pulse in layout.pulses])[:, None]
        behind = np.array([wire.whole_segments for wire in wires])[:, None] - ahead
        starts, ends = np.array([wire.start for wire in wires]), np.array([wire.end for wire in wires])
        # Weighted so that the middle of a wire about the origin is exactly 0.
        return (starts * behind + ends * ahead) / (behind + ahead)

    def change(self, problem: TypedModel, change: Change) -> bool:
        old, self._problem = self._problem, problem
        if change is Change.ENVIRONMENT:
            return (old.ground is None) != (problem.ground is None)  # Media shape only the far field.
        return change is not Change.SOURCES

    def fill(self, for_near_field: bool) -> None:
        self._solved()

    def factor(self) -> None:
        """It was done with the fill."""

    def drive(self) -> Drive:
        solution, voltages = self._solved()
        feeds, currents = driving_feeds(self._problem), solution.admittance @ voltages
        results = []
        for feed, voltage, current in zip(feeds, voltages.tolist(), currents.tolist(), strict=True):
            if abs(current) < 1e-100:
                raise InputError(
                    f"no current flows in this source of {feed.volts:g} volts, so it has no impedance;"
                    " give at least one source a voltage",
                    feed.place,
                )
            watts = (voltage * current.conjugate()).real / 2
            results.append(FeedResult(nearest_whole(feed.pulse), voltage, current, voltage / current, watts))
        return Drive(tuple(results), solution.input_power(voltages))

    def currents(self) -> list[WireCurrents]:
        solution, voltages = self._solved()
        mesh, over_ground = solution.mesh, self._problem.ground is not None
        phasors = _phasors(mesh.node_currents(solution.currents @ voltages))
        met = (~mesh.ends.free).reshape(-1, 2).tolist()
        return [
            WireCurrents(current_labels(wire, over_ground, met[index]), phasors[mesh.wire_nodes(index)])
            for index, wire in enumerate(self._problem.layout.wires)
        ]

    def pattern(self, request: PatternRequest) -> PatternResult:
        solution, voltages, watts = self._at_power(request.watts)
        zenith, azimuth = (
            grid.ravel() for grid in np.meshgrid(_values(request.zenith), _values(request.azimuth))
        )
        if request.in_volts:
            fields = solution.far_field(zenith, azimuth, voltages) / (request.distance or 1)
            values = _phasors(fields)[..., 2:].reshape(-1, 4)
        else:
            values = solution.gain_dbi(zenith, azimuth, voltages)
        return PatternResult(request, np.column_stack([zenith, azimuth]), values, watts, watts)

    def near_field(self, request: NearFieldRequest) -> NearFieldResult:
        solution, voltages, watts = self._at_power(request.watts)
        z, y, x = np.meshgrid(*map(_values, reversed(request.axes)), indexing="ij")
        points = np.stack([x, y, z], axis=-1).reshape(-1, 3)
        electric, magnetic = solution.near_field(points, voltages)
        field = magnetic if request.magnetic else electric
        # Half the major axis of the field's ellipse.
        peaks = np.sqrt(((abs(field) ** 2).sum(axis=1) + abs((field**2).sum(axis=1))) / 2)
        return NearFieldResult(request, points, _phasors(field), peaks, watts)

    def _solved(self) -> tuple[Solution, ComplexArray]:
        """The solution and its drive. New voltages on the same pulses need no new matrix."""
        model, warnings = to_model(self._problem)
        self.warnings += warnings
        antenna = replace(model, sources=tuple(replace(source, value=1) for source in model.sources))
        if self._last is None or self._last[0] != antenna:
            self.warnings += warnings_for(model)
            self._last = antenna, solve(antenna, self._problem.mhz, double=True)
        return self._last[1], np.array([source.value for source in model.sources], complex)

    def _at_power(self, watts: float | None) -> tuple[Solution, ComplexArray, float]:
        solution, voltages = self._solved()
        taken = solution.input_power(voltages)
        if not taken > 0:
            raise InputError(f"the input power is {taken:g} W, so there is no field to show; check the loads")
        watts = watts or taken
        return solution, voltages * math.sqrt(watts / taken), watts


def _values(steps: TypedSteps) -> FloatArray:
    values = steps.first + steps.step * np.arange(len(steps))
    # So that -.3 and three steps of .1 print as 0.
    return np.where(abs(values) < 1e-12 * abs(steps.first), 0.0, values)


def _phasors(values: ComplexArray) -> FloatArray:
    degrees = np.where(values == 0, 0.0, np.angle(values, deg=True))
    return np.stack([values.real, values.imag, abs(values), degrees], axis=-1)
