"""Which ground a file's soil is solved with: the true half-space, or MININEC's."""

from dataclasses import replace

from dialects.errors import InputError, unknown
from mininec.engines.modern.junctions import find_ends
from mininec.model import Medium, Model, Wire

GROUNDS = ("sommerfeld", "mininec")
METAL = Medium(1.0, 1e12)  # a perfect ground, where it must be one medium of two


def with_ground(model: Model, choice: str | None) -> tuple[Model, list[str]]:
    """The model on the chosen ground, or else on its own, where its wires allow that; and warnings."""
    if choice is not None and choice not in GROUNDS:
        raise unknown("ground", choice, GROUNDS, None)
    ground = model.ground
    if ground is None or not ground.media or replace(ground.media[0], extent=METAL.extent) == METAL:
        under = "in free space" if ground is None else "on perfect ground"
        return model, [f"--ground {choice} has no effect: the antenna is {under}"] * (choice == "sommerfeld")
    sommerfeld = ground.sommerfeld if choice is None else choice == "sommerfeld"
    buried = next((wire for wire in model.wires if min(wire.start[2], wire.end[2]) < 0), None)
    standing = ending_on_ground(model) if sommerfeld else []
    if buried and not sommerfeld:
        raise InputError(
            f"{buried.name} is buried, down to z = {min(buried.start[2], buried.end[2]):g} m, which "
            "MININEC's ground cannot model; use GN 2 or --ground sommerfeld, or raise the wire"
        )
    warnings = []
    if standing:
        fault = f"{standing[0].name} ends on the soil, where nothing takes up its current"
        cure = "continue it below z = 0 as a rod, or add buried or raised radials"
        if buried:
            raise InputError(f"{fault}; {cure}")
        warnings.append(
            f"{fault}, so MININEC's ground is used: the soil shapes the pattern, but currents and "
            f"impedances are those over perfect ground. For the real loss, {cure}"
        )
    return replace(model, ground=replace(ground, sommerfeld=sommerfeld and not standing)), warnings


def ending_on_ground(model: Model) -> list[Wire]:
    """The wires that come down to z = 0 and meet none there that goes on below it."""
    if all(min(wire.start[2], wire.end[2]) > 1e-3 * wire.length for wire in model.wires):
        return []
    points = list(map(tuple, find_ends(model).points.round(9).tolist()))
    touching = [end for end, point in enumerate(points) if point[2] == 0]
    continued = {points[end] for end in touching if points[end ^ 1][2] < 0}
    return [model.wires[end // 2] for end in touching if points[end] not in continued]
