"""The original's engine, with everything that it remembers from one command to the next."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from dialects.arrays import FloatArray, SingleArray
from dialects.basic.arithmetic import BasicError, add, stored, trapping
from mininec.engines.interface.layout import Layout
from mininec.engines.interface.results import Drive, NearFieldResult, PatternResult, WireCurrents
from mininec.engines.interface.typed_model import Change, NearFieldRequest, PatternRequest, TypedModel
from mininec.engines.original import bugs, elimination
from mininec.engines.original.antenna import Antenna
from mininec.engines.original.currents import drive_feeds, pulse_number, to_matrix_units, wire_currents
from mininec.engines.original.far_field import radiation_pattern
from mininec.engines.original.loads import empty_slots, load_impedance, overwritten
from mininec.engines.original.matrix import fill_matrix
from mininec.engines.original.near_field import near_field
from mininec.engines.original.pulses import Pulses, place_pulses
from mininec.engines.original.wave import Wave, wave_at
from mininec.model import Ground


class OriginalEngine:
    # Set by fill, factor and drive in turn. A change of the environment leaves them all stale.
    _wave: Wave
    _pulses: Pulses
    _filled_over_ground: bool
    _matrix: SingleArray
    _factors: elimination.Factors
    _amperes: SingleArray
    _watts: np.float32

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._problem = TypedModel(0.0, None, Layout())
        self._load_slots = empty_slots()
        self._ground: Ground | None = None  # as typed, until a near magnetic field spoils its heights

    def wavelength(self, mhz: float) -> float:
        with self._arithmetic():
            return float(wave_at(mhz).length)

    def pulse_positions(self, layout: Layout) -> FloatArray:
        with self._arithmetic():
            return stored(place_pulses(layout).centre).T.astype(float)

    def change(self, problem: TypedModel, change: Change) -> bool:
        if problem.ground is not self._problem.ground:  # Typed again, even if the same.
            self._ground = problem.ground
        if change is Change.LOADS:
            self._load_slots = overwritten(self._load_slots, problem.loads)
        self._problem = problem
        return change not in (Change.SOURCES, Change.ENVIRONMENT)

    def fill(self, for_near_field: bool) -> None:
        problem = self._problem
        self._filled_over_ground = problem.ground is not None
        with self._arithmetic():
            self._wave = wave = wave_at(problem.mhz)
            self._pulses = pulses = place_pulses(problem.layout)
            filled = partial(fill_matrix, problem.layout, pulses, wave, self._filled_over_ground)
            matrix = filled(exact_kernel=not for_near_field)
            if for_near_field and (matrix != filled(exact_kernel=True)).any():
                self.warnings.append(bugs.NEAR_FIELD_FILL)
            for load, slot in zip(problem.loads, self._load_slots, strict=False):
                ohms, pulse = load_impedance(load, slot, wave), pulse_number(load)
                if pulse:
                    diagonal = matrix[:, pulse - 1, pulse - 1]
                    diagonal[:] = add(diagonal, to_matrix_units(ohms, pulse, pulses, wave))
        self._matrix = matrix
        self.warnings += bugs.matrix_bugs(problem, pulses, wave, self._load_slots)

    def factor(self) -> None:
        with self._arithmetic():
            self._factors = elimination.factor(self._matrix)

    def drive(self) -> Drive:
        with self._arithmetic():
            self._amperes, drive = drive_feeds(self._problem.feeds, self._factors, self._pulses, self._wave)
        self._watts = np.float32(drive.watts)
        self.warnings += bugs.source_bugs(self._problem.feeds)
        return drive

    def currents(self) -> list[WireCurrents]:
        antenna, layout = self._antenna(), self._problem.layout
        if layout.wires and not self._problem.wires_listed:
            self.warnings.append(bugs.UNLISTED_WIRES)
            return []
        with self._arithmetic():
            return [
                wire_currents(wire, layout, antenna.amperes, antenna.ground is not None)
                for wire in layout.wires
            ]

    def pattern(self, request: PatternRequest) -> PatternResult:
        if self._ground is not None:
            bugs.check_ground(self._ground)
        with self._arithmetic():
            pattern = radiation_pattern(self._antenna(), request)
        if self._ground != self._problem.ground:
            self.warnings.append(f"{request.place}: {bugs.LOST_HEIGHTS}")
        self.warnings += bugs.pattern_bugs(self._problem, pattern)
        return pattern

    def near_field(self, request: NearFieldRequest) -> NearFieldResult:
        with self._arithmetic():
            table, unscaled = near_field(self._antenna(), request)
        if request.magnetic and self._ground is not None and unscaled.size:
            # The original keeps the last point's field in the array that holds the media's heights.
            heights = unscaled[..., -1].T.ravel().tolist()
            media = (
                replace(medium, height=h) for medium, h in zip(self._ground.media, heights, strict=False)
            )
            self._ground = replace(self._ground, media=tuple(media))
        return table

    def _antenna(self) -> Antenna:
        if self._filled_over_ground != (self._ground is not None):
            self.warnings.append(bugs.STALE_CURRENTS)
        return Antenna(self._pulses, self._wave, self._ground, self._amperes, self._watts)

    @contextmanager
    def _arithmetic(self) -> Iterator[None]:
        try:
            with trapping():
                yield
        except BasicError as error:
            raise bugs.explained(error, self._problem) from None
