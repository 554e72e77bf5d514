"""What ANAL_DESG and DESIGN write: the report (unit 7) and the terminal's lines (unit 5)."""

from collections.abc import Sequence

from anal_desg.analysis import Analysis, FedNetwork
from anal_desg.circuit import BRANCHES
from anal_desg.design_sweep import DesignSweep
from anal_desg.two_capacitors import Design
from dialects.vax.arithmetic import SINGLE, degrees, precision_of
from dialects.vax.writing import BLANK, fixed, listed


def analysis_report(network: FedNetwork, analysis: Analysis) -> str:
    values, design = network.values, analysis.design
    records = [
        listed("Input capacitors XC12 & XC23 equal", _times_j(values["XC12"]), _times_j(values["XC23"])),
        BLANK,
        listed(" PI Network Parameters"),
        BLANK,
    ]
    for p, q in BRANCHES:
        names = (f"XL{p}{q}", f"XC{p}{q}", f"XC{q}{p}")
        records += [_row(names, [_times_j(values[name]).imag for name in names], 6), BLANK]
    records += [
        listed("The input current It =", network.feed),
        BLANK,
        listed(" The Resulting Current Distributions (complex) "),
        BLANK,
        *(listed(f" I{k}=", current) for k, current in enumerate(analysis.currents, 1)),
        BLANK,
        listed("The Corresponding Magnitudes and Phases (degrees) "),
        BLANK,
        _row(("[I1]", "[I2]", "[I3]"), analysis.phasors.magnitudes, 7),
        _row(("PHS1", "PHS2", "PHS3"), [degrees(phase) for phase in analysis.phasors.phases], 7),
        BLANK,
        design_report(design),
        listed("Designed Pi Network Parameters"),
        _capacitors(design),
        BLANK,
        listed("It (Input Current resulting from Design) "),
        listed(" Itdesign=", design.feed),
    ]
    return "".join(records)


def analysis_console(analysis: Analysis) -> str:
    return "".join(
        [
            *(listed(f"I{k} = ", current) for k, current in enumerate(analysis.currents, 1)),
            listed(*analysis.currents),
            listed("It =I1 + I12 +I13 is equal to", analysis.feed_check),
            design_console(analysis.design),
        ]
    )


def design_report(design: Design) -> str:
    records = [
        listed("THE given capacitor values are XC13,XC31,XC21,XC32"),
        listed(*(_times_j(design.fixed[name]) for name in ("XC13", "XC31", "XC21", "XC32"))),
        listed("The given inductor values are equal to", _times_j(design.fixed["XL13"])),
    ]
    for count, (first, second) in enumerate(design.passes, 1):
        records += [listed("I (number of iterations) =", count), BLANK, _pass(first, second)]
    records.append(listed("End of iterations"))
    records += (listed("For ij =", k, " Bd(ij)=", value) for k, value in enumerate(design.unknowns, 1))
    return "".join(records)


def sweep_report(sweep: DesignSweep) -> str:
    """DESIGN's report for each beam and null."""
    return "".join(
        BLANK + listed(f"Om = {beam:g}  On = {null:g}") + design_report(design)
        for beam, null, design in sweep.designs
    )


def design_console(design: Design) -> str:
    return _capacitors(design) + listed(" Itdesign=", design.feed)


def _capacitors(design: Design) -> str:
    first, second = design.passes[-1]
    return listed("XC12=", first, " XC23=", second)


def _pass(first: complex, second: complex) -> str:
    """The original labels both XC12, and prints Im XC, which is minus the conductance, as the real part."""
    original = precision_of(first) is SINGLE
    labels = ("XC12", "XC12" if original else "XC23")
    fields = (
        f"{label}=  {fixed(value.imag if original else -value.imag, 9, 4)} +j{fixed(value.real, 9, 4)}"
        for label, value in zip(labels, (first, second), strict=True)
    )
    return " ".join(fields) + "\n"


def _row(labels: Sequence[str], values: Sequence[float], width: int) -> str:
    fields = (f" {label} =  {fixed(value, width, 2)}" for label, value in zip(labels, values, strict=True))
    return f"   {''.join(fields)}\n"


def _times_j(value: complex) -> complex:
    """The programs hold each value X as the complex number j X."""
    return precision_of(value).complex(value) * 1j
