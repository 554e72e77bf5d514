"""The GE, GN and GD cards."""

from dataclasses import replace
from typing import NamedTuple

from dialects.errors import InputError
from mininec.engines.modern.constants import wavelength
from mininec.engines.modern.junctions import ground_kind
from mininec.files.contents import DEFAULT_MHZ
from mininec.files.nec.cards import Card
from mininec.files.soil import METAL
from mininec.model import Ground, Medium, Model

_MHZ_PER_SIEMENS = 17975.1  # 1 / (2 pi e0): conductivity over frequency, as a relative permittivity
_HIGH_ENOUGH = 0.2  # wavelengths, for reflection coefficients to hold
# The modes of RP, which say what shapes the far field.
_SCREEN_MODES, _CLIFF_MODES, _ROUND_CLIFF_MODES = (4, 5, 6), (2, 3, 5, 6), (3, 6)


class GroundCards(NamedTuple):
    """Those in force."""

    end_card: Card
    first: Card | None = None
    second: Card | None = None  # the GD or GN card that gives a second medium
    mhz: float | None = None  # at which NEC first used them

    def after(self, card: Card) -> "GroundCards":
        if card.name == "GD":
            return self._replace(second=card)
        if card.real(0) != -1 and not card.real(1) and card.real(6):
            return GroundCards(self.end_card, card, card)
        return GroundCards(self.end_card, card, self.second if self.second != self.first else None)


def read_ground(cards: GroundCards, mode: int | None, *, nec5: bool) -> tuple[Ground | None, list[str]]:
    """The ground for an RP card of this mode, and warnings. With no RP card, all that is given counts."""
    first, second, mhz = cards.first, cards.second, cards.mhz or DEFAULT_MHZ
    if first is None:
        return _without_gn(cards, mhz, nec5=nec5)
    kind = first.whole(0, "the kind of ground")
    if not -1 <= kind <= 3:
        raise first.refusal("a kind of ground from -1 to 3", 0)
    if kind == -1:
        return None, [second.note("the second medium has no effect in free space")] if second else []
    screened = kind != 1 and first.real(1) != 0 and not nec5
    half_space = kind == 2 or (kind == 0 and not screened)
    ground = Ground() if kind == 1 else Ground((_soil(first, 4, mhz),), sommerfeld=half_space)
    if nec5:
        return ground, []
    warnings: list[str] = []
    if second:
        ground, warnings = _with_second_medium(ground, second, mode, mhz)
        if not (warnings or screened) and (second.place.line or 0) < (first.place.line or 0):
            warnings.append(second.note("GD counts here, though in NEC the GN card after it would erase it"))
    elif mode in _CLIFF_MODES:
        warnings.append(first.note(f"RP {mode} asks for a cliff, but no card gives the medium beyond it"))
    if screened and mode in (None, *_SCREEN_MODES):
        ground = _screened(ground, first)
    elif screened:
        warnings.append(
            first.note(f"as in NEC, the radials do not shape the pattern of RP {mode}; RP 4 would")
        )
    return ground, warnings


def _without_gn(cards: GroundCards, mhz: float, *, nec5: bool) -> tuple[Ground | None, list[str]]:
    if (card := cards.second) and card.real(0) != -1:
        note = card.note("GD with no GN card is read as NEC-5's MININEC ground; to NEC-2 it is free space")
        return Ground((_soil(card, 4, mhz),)), [] if nec5 else [note]
    note = cards.end_card.note("GE announces a ground, but with no GN card this is free space, as in NEC")
    return None, [note] if cards.end_card.real(0) and not card else []


def approximations(card: Card | None, model: Model) -> list[str]:
    """Where NEC-2 uses reflection coefficients for the currents, which we do not."""
    if card is None or card.real(0) != 0:
        return []
    if card.real(1):
        return [
            card.note(
                "GN 0 with a screen of radials is replaced by MININEC's ground: currents and "
                "impedances are those over perfect ground. For the real loss, draw the radials as wires"
            )
        ]
    lowest = min(min(wire.start[2], wire.end[2]) for wire in model.wires)
    low = 0 < lowest < _HIGH_ENOUGH * wavelength(min(model.frequencies_mhz))
    if low and ground_kind(model) == "sommerfeld":
        return [
            card.note(
                "GN 0 gets the true half-space, like GN 2. NEC-2 only approximates it, so for wires as low "
                "as these its results will differ"
            )
        ]
    return []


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
    ground = replace(ground, radials=radials, radial_radius=radius)
    if len(ground.media) > 1:
        return replace(ground, screen_radius=reach)
    return replace(ground, media=(replace(ground.media[0], extent=reach), *ground.media), circular=True)


def _with_second_medium(ground: Ground, card: Card, mode: int | None, mhz: float) -> tuple[Ground, list[str]]:
    """NEC uses it only for an RP card that asks for a cliff."""
    field = 4 if card.name == "GD" else 6
    edge, drop = card.reals(field + 2, field + 4)
    everywhere = edge == 0 and drop == 0 and not ground.media  # NEC-2's way to state MININEC's ground
    own_mode = round(card.real(0)) if card.name == "GD" else 0
    warnings = []
    if mode is None:
        mode = own_mode if own_mode in _CLIFF_MODES and not everywhere else 3
    elif mode not in _CLIFF_MODES and own_mode in _CLIFF_MODES:
        warnings.append(
            card.note(
                f"GD {own_mode} makes the second medium count, as in 4nec2; NEC-2 needs that mode on RP"
            )
        )
        mode = 3 if everywhere else own_mode
    if mode not in _CLIFF_MODES:
        return ground, [
            card.note(f"the second medium of {card.name} is left out, as in NEC: RP {mode} asks for no cliff")
        ]
    outer = replace(_soil(card, field, mhz), height=-drop)
    if everywhere and mode in _ROUND_CLIFF_MODES:
        return Ground((outer,)), warnings
    inner = replace(ground.media[0] if ground.media else METAL, extent=edge)
    return replace(ground, media=(inner, outer), circular=mode in _ROUND_CLIFF_MODES), warnings
