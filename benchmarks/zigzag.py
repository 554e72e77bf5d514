"""A chain of bent wires of any length, as each kind of model file writes it."""


def _ends(wires: int) -> list[tuple[int, ...]]:
    return [(index, index % 2, 0, index + 1, (index + 1) % 2, 0) for index in range(wires)]


def wire_cards(wires: int, segments: int) -> list[str]:
    return [
        f"GW {tag} {segments} {' '.join(map(str, ends))} .001" for tag, ends in enumerate(_ends(wires), 1)
    ]


def mmana_model(wires: int, segments: int = 4) -> str:
    rows = [f"{','.join(map(str, ends))},.001,{segments}" for ends in _ends(wires)]
    return "\n".join(["", "*", "1", str(wires), *rows, "1,0", "w1c,0,1", "0,0", "400,40,2,1", "0,0"])


def answers(wires: int, segments: int, *commands: str) -> str:
    rows = [f"{segments}\n{x},{y},{z}\n{u},{v},{w}\n.001\nN" for x, y, z, u, v, w in _ends(wires)]
    return "\n".join(["C", "1", "1", str(wires), *rows, "N", "1", "1,1,0", "0", *commands, "Q"])
