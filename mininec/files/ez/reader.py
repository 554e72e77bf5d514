"""An `.ez` file as a Model. EZNEC computes with NEC, so its wires take the same steps as a deck's."""

import math
from collections.abc import Sequence

from dialects.errors import InputError, Place
from mininec.files.contents import Contents
from mininec.files.ez.attachments import Attachments
from mininec.files.ez.records import (
    ENGINE,
    INSULATION,
    METALS,
    PLANE_WAVE,
    VIRTUAL_SEGMENTS,
    EzFile,
    read_records,
)
from mininec.files.limits import check_mhz, check_segments
from mininec.files.nec.circuit import Material, Segment
from mininec.files.nec.geometry import DeckWire
from mininec.files.nec.joints import joined
from mininec.files.wires import check_wire
from mininec.model import Ground, Insulation, Medium, Model


def read_ez(data: bytes, name: str, frequencies_mhz: tuple[float, ...] = ()) -> Contents:
    """The file's own segments, as `read_deck` gives a deck's. `frequencies_mhz` replace the file's one."""
    file = read_records(data, name)
    mhz = check_mhz(file.header.real(5), file.header.place)
    _refuse_unsupported(file)
    wires = _wires(file)
    virtual_wire = _virtual_wire(file)
    nec5 = ENGINE in file.blocks and b"NEC-5" in file.blocks[ENGINE].data
    attached = Attachments(file, wires, virtual_wire, at_ends=nec5)
    if not any(source.value for source in attached.sources):
        raise InputError("expected a source that drives the antenna, found none", Place(name))
    wires = wires[:virtual_wire]
    unchecked = attached.unchecked + ["places at segment ends, as for NEC-5"] * nec5
    unwired = Model(
        (),
        tuple(attached.sources),
        frequencies_mhz or (mhz,),
        _ground(file, unchecked),
        tuple(attached.loads),
        tuple(attached.networks),
        file.title,
    )
    model, repeats = joined(wires, _materials(file, wires, unchecked), unwired)
    notes = _notes(file, unchecked, off_frequency=model.frequencies_mhz != (mhz,))
    warnings = (*(f"{name}: {note}" for note in notes), *attached.warnings, *repeats)
    return Contents(model, warnings, own_mhz=(mhz,))


def _refuse_unsupported(file: EzFile) -> None:
    place = Place(file.header.file)
    if file.header.tally(154, "Y-parameter networks"):
        raise InputError(
            "has Y-parameter networks, whose layout is not known; save it from EZNEC as a NEC deck", place
        )
    if PLANE_WAVE in file.blocks and file.blocks[PLANE_WAVE].long(0):
        raise InputError("is driven by a plane wave, which cannot be modelled; use a source", place)
    if not file.wires:
        raise InputError("expected a wire, found none", place)


def _wires(file: EzFile) -> list[DeckWire]:
    check_segments(sum(max(row.short(46), 0) for row in file.wires), Place(file.header.file))
    wires = []
    for number, row in enumerate(file.wires, 1):
        x1, y1, z1, x2, y2, z2, diameter = row.reals(16, 7)
        if (segments := row.short(46)) < 1:
            raise row.refusal("at least 1 segment", segments, 46)
        check_wire((x1, y1, z1), (x2, y2, z2), diameter / 2, row.place)
        wires.append(DeckWire(number, segments, (x1, y1, z1), (x2, y2, z2), diameter / 2, Place(row.file)))
    return wires


def _virtual_wire(file: EzFile) -> int | None:
    """For old versions' sake EZNEC also stores virtual segments as a last wire, far away."""
    count = file.header.tally(158, "virtual segments")
    if not (block := file.block(VIRTUAL_SEGMENTS, "virtual segments", count, required=True)):
        return None
    if block.long(4) != len(file.wires) or len(file.wires) < 2:
        raise block.refusal(f"the last wire, {len(file.wires)}, and others before it,", block.long(4), 4)
    return len(file.wires) - 1


def _materials(file: EzFile, wires: Sequence[DeckWire], unchecked: list[str]) -> dict[Segment, Material]:
    metals = file.block(METALS, "wire losses", len(file.wires))
    sleeves = file.block(INSULATION, "insulation", len(file.wires))
    materials: dict[Segment, Material] = {}
    for index, wire in enumerate(wires):
        metal, at = (metals, 4 + 8 * index) if metals else (file.header, 98)
        material = Material()
        if resistivity := metal.real(at, "a resistivity", 0):
            material = Material(1 / resistivity, metal.real(at + 4, "a permeability", 0) or 1.0)
        if material.permeability != 1:
            unchecked.append("the wires' permeability")
        if resistivity != file.header.real(98):
            unchecked.append("each wire's own metal")
        if sleeves and (thickness := sleeves.real(8 + 12 * index, "a thickness", 0)):
            permittivity = sleeves.real(4 + 12 * index, "a permittivity", 1)
            material = material._replace(insulation=Insulation(permittivity, wire.radius + thickness))
            unchecked.append("insulation")
        materials |= {(index, segment): material for segment in range(wire.segments)}
    return materials


def _ground(file: EzFile, unchecked: list[str]) -> Ground | None:
    header = file.header
    kind = header.letter(54, "the kind of ground", "FPR")
    if kind != "R":
        return None if kind == "F" else Ground()
    if len(file.media) not in (1, 2):
        raise header.refusal("1 or 2 media for a real ground", len(file.media), 2)
    sommerfeld = header.letter(123, "the real ground's method", "HFM ") in "HF"
    edges = [*(row.real(8) for row in file.media[1:]), math.inf]
    heights = [0.0, *(row.real(12) for row in file.media[1:])]
    media = tuple(
        Medium(row.real(4, "a permittivity", 1), row.real(0, "a conductivity", 0), edge, height)
        for row, edge, height in zip(file.media, edges, heights, strict=True)
    )
    if len(media) == 1:
        return Ground(media, sommerfeld=sommerfeld)
    circular = header.letter(4, "the boundary of the media", "RX") == "R"
    radials = header.tally(55, "radials") if circular else 0
    if radials or not circular:
        unchecked.append("the ground's radials" if radials else "the straight boundary of the media")
    return Ground(media, circular, radials, header.real(57) / 2 if radials else 0.0, sommerfeld)


def _notes(file: EzFile, unchecked: Sequence[str], *, off_frequency: bool) -> list[str]:
    header, notes = file.header, []
    if file.may_be_cut:
        notes.append("it lacks the block that EZNEC writes last; check that it is not cut short")
    if unchecked:
        notes.append(
            "read from fields whose meaning is inferred, and unchecked against EZNEC itself: "
            + ", ".join(dict.fromkeys(unchecked))
        )
    sleeves = file.block(INSULATION, "insulation", len(file.wires))
    if sleeves and any(all(sleeves.reals(8 + 12 * index, 2)) for index in range(len(file.wires))):
        notes.append("the insulation's loss tangent is left out, so the efficiency comes out too high")
    if header.short(55) and header.cut(54, 1) == b"R" and "the ground's radials" not in unchecked:
        notes.append("the ground's radials are left out: without a circular boundary they have no length")
    if off_frequency and any(row.real(141) < 0 for row in file.lines):
        notes.append(
            f"lines given in degrees are cut for the file's {header.real(5):g} MHz, and keep that length"
        )
    return notes
