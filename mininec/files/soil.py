"""Which ground a file's soil is solved with: the true half-space, or MININEC's."""

from dataclasses import replace

from dialects.errors import InputError, unknown
from mininec.engines.modern.junctions import find_ends
from mininec.model import Medium, Model

GROUNDS = ("sommerfeld", "mininec")
METAL = Medium(1.0, 1e12)  # a perfect ground, where it must be one medium of two


def with_ground(model: Model, choice: str | None) -> tuple[Model, list[str]]:
    """The model on the chosen ground, or else on its own; and warnings."""
    if choice is not None and choice not in GROUNDS:
        raise unknown("ground", choice, GROUNDS, None)
    ground = model.ground
    if ground is None or not ground.media or replace(ground.media[0], extent=METAL.extent) == METAL:
        under = "in free space" if ground is None else "on perfect ground"
        return model, [f"--ground {choice} has no effect: the antenna is {under}"] * (choice == "sommerfeld")
    if choice is not None:
        model = replace(model, ground=(ground := replace(ground, sommerfeld=choice == "sommerfeld")))
    if not ground.sommerfeld:
        _check_not_buried(model)
    return model, []


def _check_not_buried(model: Model) -> None:
    if all(wire.start[2] >= 0 and wire.end[2] >= 0 for wire in model.wires):
        return
    for end, height in enumerate(find_ends(model).points[:, 2].tolist()):
        if height < 0:
            raise InputError(
                f"{model.wire_name(end // 2)} is buried, down to z = {height:g} m, which MININEC's ground "
                "cannot model; use GN 2 or --ground sommerfeld, or raise the wire"
            )
