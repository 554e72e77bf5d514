"""DESIGN: the XC12 and XC23 that give wanted currents when the other seven values are fixed (chapter V).

Two complex currents need two complex unknowns, so each capacitor comes with a resistance of either sign.
"""

import math
from dataclasses import dataclass

import numpy as np

from anal_desg import circuit
from anal_desg.circuit import COLUMN, UNKNOWNS, Values
from dialects.errors import GoalError, InputError
from dialects.vax.arithmetic import DOUBLE, precision_of
from hillclimb.triangle import voltages

# The listing's own values are lost. These give the published results.
FIXED = {"XL13": 10.0, "XL12": 10.0, "XL23": 10.0, "XC13": 1.0, "XC31": 5.0, "XC21": 5.0, "XC32": 5.0}
SOUGHT = {"XC12": (1, 2), "XC23": (2, 3)}
PASSES = 11
# Newton's result must be this near the direct one, and a smaller part of a value than NOISE is no loss.
AGREEMENT = 1e-3
NOISE = 1e-12


@dataclass(frozen=True)
class Design:
    fixed: Values
    passes: tuple[tuple[complex, complex], ...]  # XC12 and XC23 after each
    unknowns: tuple[complex, ...]  # the circuit's, without the element currents, then XC12 and XC23
    feed: complex
    negative_resistance: tuple[str, ...]  # names; by the exact solution, as rounding can tip a small loss
    warnings: tuple[str, ...]

    @property
    def capacitors(self) -> dict[str, complex]:
        return dict(zip(SOUGHT, self.passes[-1], strict=True))


def quality(capacitor: complex) -> float:
    """Susceptance over conductance, without its sign."""
    return abs(float(capacitor.real) / float(capacitor.imag)) if capacitor.imag else math.inf


def design_directly(currents: tuple[complex, ...], fixed: Values) -> Design:
    """Branch 1-3 is known, which fixes the current into branch 2-3, and that the one into branch 1-2."""
    if not any(currents):
        raise InputError("every wanted current is zero")
    k1, k2, k3 = circuit.line_constants(DOUBLE)
    volts = dict(enumerate(voltages(currents), 1))
    known = dict(zip(UNKNOWNS, currents, strict=False))

    # Without the rows that hold a sought capacitor, branch 1-3 is four equations in four unknowns.
    matrix = circuit.equations({**fixed, **dict.fromkeys(SOUGHT, 0)}, DOUBLE)
    names = ("I13", "I31", "V13", "V31")
    rows = matrix[3:7]
    solution = circuit.solve(rows[:, [COLUMN[name] for name in names]], -rows[:, :3] @ currents, DOUBLE)
    known.update(zip(names, solution, strict=True))

    for near, far, other in ((2, 3, 1), (1, 2, 3)):
        # From the far element, through its line and the PI, to the sought capacitor.
        entering = -known[f"I{far}"] - known[f"I{far}{other}"]
        far_volts = k1 * volts[far] - 1j * k2 * entering
        through = k1 * entering - 1j * k3 * volts[far] - 1j * fixed[f"XC{far}{near}"] * far_volts
        near_volts = far_volts - 1j * fixed[f"XL{near}{far}"] * through
        if abs(near_volts) <= NOISE * abs(far_volts):
            raise GoalError(f"the network is singular: XC{near}{far} would have no voltage across it")
        onward = (volts[near] - k1 * near_volts) / (1j * k2)
        known |= {
            f"I{far}{near}": entering,
            f"V{far}{near}": far_volts,
            f"V{near}{far}": near_volts,
            f"I{near}{far}": k1 * onward + 1j * k3 * near_volts,
            f"XC{near}{far}": (onward + through) / (1j * near_volts),
        }
    unknowns = tuple(known[name] for name in (*UNKNOWNS[3:], *SOUGHT))
    active = tuple(name for name in SOUGHT if known[name].imag > NOISE * abs(known[name]))
    warnings = tuple(
        f"the designed {name} needs a negative resistance, {-1 / known[name].imag:.4g} ohms in parallel, so "
        "it cannot be built; cap6hc --modern finds a lossless network"
        for name in active
    )
    passes = ((known["XC12"], known["XC23"]),)
    return Design(fixed, passes, unknowns, circuit.feed_current(currents + unknowns), active, warnings)


def design_by_newton(currents: tuple[complex, ...], fixed: Values) -> Design:
    """The thesis's method: linearise each product of a voltage and a capacitor, and solve eleven times."""
    precision = precision_of(currents[0])
    exact = design_directly(tuple(map(complex, currents)), {k: complex(v) for k, v in fixed.items()})
    k1, k2, _ = circuit.line_constants(precision)
    guesses = {name: (precision.real(1), precision.complex(1, 1)) for name in SOUGHT}
    given = np.zeros(15, dtype=complex)
    given[:3] = currents
    for p, q in circuit.BRANCHES:
        given[[circuit.first_row(p, q), circuit.first_row(q, p)]] = [
            voltages(currents)[k - 1] for k in (p, q)
        ]

    solutions = []
    for _ in range(PASSES):
        matrix = circuit.equations(
            {**fixed, **{name: guess[0] for name, guess in guesses.items()}}, precision
        )
        slopes, right = np.zeros((15, 2), dtype=complex), -given
        for column, (name, (capacitor, volts)) in enumerate(guesses.items()):
            row = circuit.first_row(*SOUGHT[name])
            for offset, slope in enumerate((volts * k2, volts * k1 * -1j)):
                slopes[row + offset, column] = slope
                right[row + offset] = slope * capacitor + complex(right[row + offset])
        # The first equation only says what the feed current is.
        solution = circuit.solve(np.hstack([matrix[1:, 3:], slopes[1:]]), right[1:], precision)
        solutions.append(solution)
        for name, capacitor_found in zip(SOUGHT, solution[-2:], strict=True):
            guesses[name] = (capacitor_found.real, solution[COLUMN[f"V{name[2:]}"] - 3])

    converged = np.allclose(solutions[-1][-2:], exact.unknowns[-2:], rtol=AGREEMENT, atol=0)
    warnings = [] if converged else ["the iteration has not converged; --modern solves for XC12 and XC23"]
    return Design(
        fixed,
        tuple((solution[-2], solution[-1]) for solution in solutions),
        solutions[-1],
        circuit.feed_current(currents + solutions[-1]),
        exact.negative_resistance,
        (*warnings, *exact.warnings),
    )


def design(currents: tuple[complex, ...], fixed: Values) -> Design:
    """By the method that goes with the precision of the currents."""
    precision = precision_of(currents[0])
    values = {name: precision.real(value.real) for name, value in fixed.items()}
    return (design_directly if precision is DOUBLE else design_by_newton)(currents, values)
