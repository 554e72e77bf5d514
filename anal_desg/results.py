"""What ANAL_DESG, DESIGN and CAP6HC write with --json."""

from anal_desg.analysis import Analysis, FedNetwork
from anal_desg.circuit import CAPACITORS, INDUCTORS
from anal_desg.design_sweep import DesignSweep
from anal_desg.fitting import Fit, FitTask
from anal_desg.parts import part, reactance_of
from anal_desg.performance import Performance
from anal_desg.two_capacitors import Design, quality
from hillclimb.triangle import relative_currents


def analysis_results(network: FedNetwork, analysis: Analysis) -> dict[str, object]:
    return {
        "values": {name: network.values[name] for name in CAPACITORS + INDUCTORS},
        "input_current": network.feed,
        "currents": analysis.currents,
        **relative_currents(analysis.currents),
        "design": design_results(analysis.design),
    }


def design_results(design: Design) -> dict[str, object]:
    capacitors = design.capacitors
    return {
        "values": design.fixed,
        **capacitors,
        **{f"Q{name[2:]}": quality(value) for name, value in capacitors.items()},
        "negative_resistance": design.negative_resistance,
        "input_current": design.feed,
    }


def sweep_results(sweep: DesignSweep) -> dict[str, object]:
    return {
        "patterns": [
            {"beam_deg": beam, "null_deg": null, **design_results(design)}
            for beam, null, design in sweep.designs
        ]
    }


def cap6hc_results(problem: FitTask, fit: Fit, performance: Performance) -> dict[str, object]:
    values = {name: float(fit.values[name].real) for name in CAPACITORS + INDUCTORS}
    printed = performance.printed_parts
    return {
        "mhz": performance.mhz,
        "wanted_currents": problem.currents,
        "initial_hill_height": fit.initial_height,
        "hill_height": fit.height,
        "currents": performance.currents,
        **relative_currents(performance.currents),
        "values": values,
        **{f"cap{k}_farad": printed[name] for k, name in enumerate(CAPACITORS, 1)},
        **{f"ind{k}_henry": printed[name] for k, name in enumerate(INDUCTORS, 1)},
        "parts": {
            name: part(value if name in INDUCTORS else reactance_of(value), performance.mhz)
            for name, value in values.items()
        },
        "input_impedance": performance.input_ohms,
        "swr": performance.swr,
    }
