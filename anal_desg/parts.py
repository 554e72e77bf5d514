"""Reactances as things to buy or wind."""

import math


def reactance_of(siemens: float) -> float:
    """The reactance of a susceptance."""
    return -1 / siemens if siemens else math.inf


def part(ohms: float, mhz: float | None) -> dict[str, object]:
    """The kind of part that has this reactance and, given a frequency, its henries or farads."""
    if not ohms or math.isinf(ohms):
        return {"kind": "open" if ohms else "wire", "ohms": ohms}
    found: dict[str, object] = {"kind": "inductor" if ohms > 0 else "capacitor", "ohms": ohms}
    if mhz is not None:
        omega = 2e6 * math.pi * mhz
        found |= {"henries": ohms / omega} if ohms > 0 else {"farads": -1 / (omega * ohms)}
    return found
