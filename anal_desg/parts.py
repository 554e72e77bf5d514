"""Reactances as things to buy or wind."""

import math

_PREFIXES = dict(zip(range(-15, 3, 3), ("f", "p", "n", "u", "m", ""), strict=True))


def part(ohms: float, mhz: float | None) -> dict[str, object]:
    """The kind of part that has this reactance and, given a frequency, its henries or farads."""
    if not ohms or math.isinf(ohms):
        return {"kind": "open" if ohms else "wire", "ohms": ohms}
    found: dict[str, object] = {"kind": "inductor" if ohms > 0 else "capacitor", "ohms": ohms}
    if mhz is not None:
        omega = 2e6 * math.pi * mhz
        found |= {"henries": ohms / omega} if ohms > 0 else {"farads": -1 / (omega * ohms)}
    return found


def engineering(value: float, unit: str) -> str:
    """Four digits and a prefix, as in 33.68 pF."""
    power = min(max(int(f"{value:.3e}".partition("e")[2]) // 3 * 3, min(_PREFIXES)), 0)
    return f"{value / 10.0**power:#.4g} {_PREFIXES[power]}{unit}"
