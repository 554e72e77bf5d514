"""The lines of a .maa file, as rows of fields. Headings are translated, so blocks go by position."""

from typing import NamedTuple

from dialects.errors import InputError, Place, unexpected
from dialects.shell.numbers import number, whole_number
from dialects.shell.text import Text
from mininec.files.limits import LARGEST_VALUE, check_range


class Row(NamedTuple):
    fields: list[str]
    place: Place

    def real(self, index: int, what: str, default: float | None = None) -> float:
        if index >= len(self.fields) and default is not None:
            return default
        value = number(self._field(index), what, self.place)
        return check_range(value, (-LARGEST_VALUE, LARGEST_VALUE), what, self.place)

    def whole(self, index: int, what: str, within: tuple[int, int], default: int | None = None) -> int:
        if index >= len(self.fields) and default is not None:
            return default
        return int(check_range(whole_number(self._field(index), what, self.place), within, what, self.place))

    def at_most(self, count: int, what: str) -> "Row":
        if len(self.fields) > count:
            advice = "write a decimal point, not a comma, and check the counts above"
            raise unexpected(what, ",".join(self.fields), self.place, advice)
        return self

    def _field(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""


class Block(NamedTuple):
    """A count, and that many rows."""

    head: Row
    rows: list[Row]


class Rows:
    """The lines between the title and the comment, without the headings."""

    def __init__(self, text: Text) -> None:
        lines = list(text)
        star = next((at for at, line in enumerate(lines) if line.text.strip() == "*"), None)
        if star is None:
            found = lines[1].text if len(lines) > 1 else ""
            raise unexpected("a title and then a line with one *", found, Place(text.name, 2))
        self.title = " ".join(line.text for line in lines[:star]).strip()
        # Both programs write every coordinate with a point, but MMANA-GAL heads them `***Wires***`.
        heading, _, wire, *_ = [line.text for line in lines[star + 1 :] if line.text][1:4] + [""] * 3
        self.from_gal = not heading.startswith("*** ") and wire.count(".") >= 7
        self._end = text.end
        self._rows: list[Row] = []
        for line in lines[star:]:
            content = line.text.strip()
            if content.startswith("###"):
                self._end = line.place
                break
            if content and not content.startswith("*"):
                fields = [field.strip() for field in content.rstrip(", ").split(",")]
                self._rows.append(Row(fields, line.place))
        self._rows.reverse()

    def __bool__(self) -> bool:
        return bool(self._rows)

    def take(self, what: str, most: int) -> Row:
        if not self._rows:
            raise InputError(f"expected {what}, found the end of the model", self._end)
        return self._rows.pop().at_most(most, what)
