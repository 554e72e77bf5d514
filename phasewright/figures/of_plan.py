"""A design's site, and its patterns with their goals."""

import numpy as np
from matplotlib.figure import Figure

from dialects.shell.look import GREEN, RED, VIOLET, Curve
from dialects.shell.polar import Dial, Polar, Shading, decibel_scale, polar_figure
from mininec.engines.modern.constants import wavelength
from phasewright.figures.cuts import Arc, Cut
from phasewright.figures.site import site_figure
from phasewright.plan.design import Design

GOAL_COLOURS = {"cover": GREEN, "protect": RED, "match": VIOLET}


def site_plan(design: Design) -> Figure:
    study = design.network
    return site_figure(
        np.array([(wire.start[:2], wire.end[:2]) for wire in design.antenna.model.wires]) @ (1, 1j),
        design.antenna.feed_positions[:, :2] @ np.array((1, 1j)),
        complex(*study.network.input_m) if study and study.ratings.lines else None,
        least_width_m=wavelength(design.job.frequency_mhz) / 20,
    )


def gain_scale(cuts: list[Cut]) -> tuple[int, int]:
    """The dBi at the centre and at the rim, for all of a design's plots."""
    lowest = min((_level(arc) for cut in cuts for arc in cut.arcs), default=np.inf)
    highest = max(dbi.max() for cut in cuts for dbi in (cut.gain_dbi, *cut.counted_dbi.values()))
    return decibel_scale(highest, lowest)


def cut_plot(cut: Cut, dial: Dial, scale: tuple[int, int]) -> Figure:
    """The shading is what the pattern must fill, or must keep out of."""
    kinds = [arc.outcome.goal.kind for arc in cut.arcs]
    shadings = [
        Shading(*arc.angle_deg, _level(arc), GOAL_COLOURS[kind], to_rim=kind == "protect")
        for arc, kind in zip(cut.arcs, kinds, strict=True)
    ]
    gains = {"computed" if cut.counted_dbi else "": cut.gain_dbi, **cut.counted_dbi}
    curves = [Curve(name, cut.angle_deg, dbi) for name, dbi in gains.items()]
    return polar_figure(Polar(dial, curves, scale, shadings))


def _level(arc: Arc) -> float:
    goal = arc.outcome.goal
    return arc.outcome.reached_dbi if goal.kind == "cover" or goal.level_dbi is None else goal.level_dbi
