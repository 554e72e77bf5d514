"""EZNEC files made from the layout in docs/ez.md, with nothing of the reader's."""

import json
import struct

from support import call

DIPOLE = (0, -5, 0, 0, 5, 0, 0.002, 17)  # two ends, diameter, segments
FAR_WIRE = (4000, 4000, 4000, 4001, 4001, 4001, 0.008, 4)  # stands for four virtual segments
SHORT, OPEN = -1, -2


def patched(data, *fields):
    """Each field is an offset, a struct format and its values."""
    data = bytearray(data)
    for at, form, *values in fields:
        struct.pack_into(f"<{form}", data, at, *values)
    return bytes(data)


def source(wire=1, percent=50, kind=b"V", rms=1, degrees=0):
    return [(48, "hfffc", wire, percent, rms, degrees, kind)]


def fixed(wire, percent, ohms, connection=b"S"):
    return [(63, "hfff", wire, percent, ohms.real, ohms.imag), (149, "c", connection)]


def rlc(wire, percent, form, ohms=0, henries=0, farads=0, mhz=0):
    return [(63, "hf", wire, percent), (149, "ccffff", b"S", form, ohms, henries, farads, mhz)]


def laplace(wire, percent, top, bottom):
    return [(63, "hf", wire, percent), (77, f"{len(top)}f", *top), (101, f"{len(bottom)}f", *bottom)]


def line(one, other, ohms, length, velocity=1):
    return [(125, "hfhffff", *one, *other, ohms, length, velocity)]


def block(kind, form, *values):
    body = struct.pack(f"<{form}", *values)
    return struct.pack("<hiB", kind, len(body) + 7, 1) + body


def per_entry(kind, *reals, count=1):
    return block(kind, f"i{len(reals)}f", count, *reals)


def _ports(parts):
    """The start of a block of two-ports: the count, then wires and per cents after an unused entry."""
    ends = [(0, 0), (0, 0), *(end for part in parts for end in part[:2])]
    return f"i{len(ends)}i{len(ends)}f", [len(parts), *(end[0] for end in ends), *(end[1] for end in ends)]


def _transformers(parts):
    form, head = _ports(parts)
    ohms = [0, 0, *(value for part in parts for value in part[2:])]
    return block(15, f"{form}{len(ohms)}f", *head, *ohms)


def _l_networks(parts):
    """Each has two ends, and then two impedances or two of (form, R, L, C, MHz): series and shunt."""
    form, head = _ports(parts)
    count = len(parts) + 1
    if not isinstance(parts[0][2], tuple):
        ohms = [x for part in parts for z in part[2:] for x in (z.real, z.imag)]
        return block(17, f"{form}{4 * count}fi", *head, 0, 0, 0, 0, *ohms, 0)
    values = [branch[field] for part in parts for field in (1, 2, 3, 4) for branch in part[2:]]
    letters = b"  " + b"".join(branch[0] for part in parts for branch in part[2:])
    form += f"{16 * count}xi32x{len(values)}f{2 * count}s"
    return block(17, form, *head, len(parts), *values, letters)


def ez(
    wires=(DIPOLE,),
    sources=None,
    *,
    loads=(),
    load_kind=b"Z",
    lines=(),
    transformers=(),
    l_networks=(),
    ground=b"FH",  # the kind, and the real ground's method
    media=(),  # S/m, permittivity, boundary, height
    mhz=14,
    title=b"",
    header=(),
    blocks=(),
):
    """A last wire that is FAR_WIRE holds virtual segments."""
    sources = [source()] if sources is None else sources
    columns = [
        [[(0, "4f", *medium)] for medium in media],
        [[(16, "7fhh", *wire[:7], -1, wire[7])] for wire in wires],
        *(sources, loads, lines),
    ]
    count, virtual = max(map(len, columns)), 4 * (FAR_WIRE in wires)
    by_parts = bool(l_networks) and isinstance(l_networks[0][2], tuple)
    head = patched(
        bytes(170),
        (0, "hhcf", count, len(media), b"R", mhz),
        (18, "30shhhc", title.ljust(30), len(wires), len(sources), len(loads), ground[:1]),
        (63, "hc", 1304, b"M"),
        (80, "c", b"Z"),
        (89, "c", b"R" if by_parts else b"Z"),
        (102, "f", 1),
        (110, "fhcc", 75, 50, b"L", load_kind),
        (120, "h", len(lines)),
        (123, "cii", ground[1:], count, len(wires)),
        (152, "4h", len(transformers), 0, len(l_networks), virtual),
        *header,
    )
    rows = [patched(bytes(170), *(f for c in columns if k < len(c) for f in c[k])) for k in range(count)]
    blocks = [
        *([block(18, "6i", virtual, len(wires), 1, 2, 3, 4)] if virtual else ()),
        *([_transformers(transformers)] if transformers else ()),
        *([_l_networks(l_networks)] if l_networks else ()),
        *blocks,
    ]
    return b"".join([head, *rows, bytes(340), *blocks])


def virtual(number, wire=2):
    """The place of a virtual segment."""
    return wire, 25 * number - 12.5


def solved(data, *arguments):
    """`phasewright solve --json`, with the file on standard input."""
    done = call("phasewright", "solve", "-", "--json", *arguments, stdin=data)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def phased_pair():
    """examples/phased_pair.ez: two quarter waves for 40 m with 8 ohms of ground loss, on two 75 ohm lines."""
    return ez(
        [(0, 0, 0, 0, 0, 10.15, 0.004, 12), (10.48, 0, 0, 10.48, 0, 10.15, 0.004, 12), FAR_WIRE],
        [source(*virtual(1, 3))],
        loads=[fixed(1, 0, 8), fixed(2, 0, 8)],
        lines=[line(virtual(1, 3), (1, 0), 75, 11.24, 0.66), line(virtual(1, 3), (2, 0), 75, 14.17, 0.66)],
        ground=b"RM",
        media=[(0.005, 13, 0, 0)],
        mhz=7.15,
        title=b"Two verticals beaming east",
        header=[(98, "f", 1.74e-8)],
    )
