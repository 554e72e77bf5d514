"""The GE, GN and GD cards, as the nearest ground that MININEC has."""

import math
from collections.abc import Sequence
from dataclasses import replace

from dialects.errors import InputError
from mininec.files.nec.cards import Card
from mininec.model import Ground, Medium

_METAL = Medium(1.0, 1e12)  # a perfect ground, where it must be one medium of two
_MHZ_PER_SIEMENS = 17975.1  # 1 / (2 pi e0): conductivity over frequency, as a relative permittivity
_CLIFF_MODES = (2, 3, 5, 6)  # of RP; 3 and 6 are circular


def read_ground(cards: Sequence[Card], mhz: float, *, nec5: bool) -> tuple[Ground | None, list[str]]:
    """The ground that the last GN and GD cards leave, and warnings."""
    last = {card.name: card for card in cards}
    first, second = last.get("GN"), last.get("GD")
    if first is None and second is not None:
        return (None if second.real(0) == -1 else Ground((_soil(second, 4, mhz),))), []
    if first is None:
        flagged = "GE" in last and last["GE"].real(0)
        notes = [last["GE"].note("GE announces a ground, but with no GN card this is free space, as in NEC")]
        return None, notes if flagged else []
    kind = first.whole(0, "the kind of ground")
    if not -1 <= kind <= 3:
        raise first.refusal("a kind of ground from -1 to 3", 0)
    if kind == -1:
        return None, [second.note("GD has no effect in free space")] if second else []
    ground = Ground() if kind == 1 else Ground((_soil(first, 4, mhz),))
    warnings = [_replaced(first, sommerfeld=kind == 2 or nec5)] if kind in (0, 2) else []
    if nec5:
        return ground, warnings
    if kind != 1 and first.real(1):
        return _screened(ground, first), warnings + (
            [second.note("GD is left out beside radials")] if second else []
        )
    if second or (kind != 1 and first.real(6)):
        modes = [card.real(0) for card in cards if card.name == "RP"]
        ground, notes = _with_second_medium(ground, second or first, modes, mhz)
        warnings += notes
    return ground, warnings


def _replaced(card: Card, *, sommerfeld: bool) -> str:
    kind = "Sommerfeld" if sommerfeld else "reflection-coefficient"
    return card.note(
        f"GN {card.real(0):g}, NEC's {kind} ground, is replaced by MININEC's: the soil shapes the pattern, "
        "but currents and impedances are those over perfect ground"
    )


def _soil(card: Card, field: int, mhz: float) -> Medium:
    permittivity, conductivity = card.reals(field, field + 2)
    if permittivity < 1:
        raise card.refusal("the soil's relative permittivity, 1 or more,", field)
    # A negative conductivity is the imaginary part of the permittivity.
    return Medium(permittivity, conductivity if conductivity >= 0 else -conductivity * mhz / _MHZ_PER_SIEMENS)


def _screened(ground: Ground, card: Card) -> Ground:
    radials = card.whole(1, "the number of radials", 0)
    reach, radius = card.reals(6, 8)
    if min(reach, radius) <= 0:
        raise InputError(
            f"expected the length and wire radius of the {radials} radials in fields 7 and 8 of the GN card",
            card.place,
        )
    soil = ground.media[0]
    return Ground((replace(soil, extent=reach), soil), True, radials, radius)


def _with_second_medium(
    ground: Ground, card: Card, modes: list[float], mhz: float
) -> tuple[Ground, list[str]]:
    """NEC uses it only for an RP card that asks for a cliff. 4nec2 keeps that mode on the GD card."""
    field = 4 if card.name == "GD" else 6
    if card.name == "GD":
        modes = [*modes, card.real(0)] if modes or card.real(0) else [3]
    mode = next((mode for mode in modes if mode in _CLIFF_MODES), None)
    if mode is None:
        return ground, [
            card.note(f"the second medium of {card.name} is left out: no RP card asks for a cliff")
        ]
    edge, drop = card.reals(field + 2, field + 4)
    outer = replace(_soil(card, field, mhz), extent=math.inf, height=-drop)
    if edge == 0 and drop == 0 and not ground.media:
        return Ground((outer,)), []  # NEC-2's way to state MININEC's ground
    inner = replace(ground.media[0] if ground.media else _METAL, extent=edge)
    return Ground((inner, outer), circular=mode in (3, 6)), []
