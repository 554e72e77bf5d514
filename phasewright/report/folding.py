"""Tables on a narrow screen. One that would not fit folds each row into a card, with a name over each value.

The style sheet does the folding. This tells it how wide each table is, and what its columns are called.
"""

import html
import re
from itertools import zip_longest

# A table folds on screens up to the first of these that is wider than it.
FOLDS_PX = (340, 370, 440, 560, 704)
MOST_COLUMNS = 16
_LONG_ROWS = 16  # From here on, only some cards repeat the names.
_LETTER_PX, _PADDING_PX, _MARGINS_PX = 7.7, 6.4, 32  # for the widest usual font

# The templates' own tags: in a user's text, "<" is escaped.
_TABLE = re.compile(r'<table(?: class="([^"]*)")?([^>]*>.*?</table>)', re.DOTALL)
_CELL = re.compile(r"<t([hd])\b([^>]*)>(.*?)(?=<t[hd]\b|$)", re.DOTALL)


def with_folding_tables(page: str) -> str:
    return _TABLE.sub(_marked, page)


def _marked(table: re.Match[str]) -> str:
    rows = [_CELL.findall(row) for row in table[2].split("<tr")[1:]]
    # Only a first cell may span rows, and the rows under it are then one short.
    full = [row for row in rows if not any(_span(attributes) > 1 for _, attributes, _ in row)]
    count = max(map(len, full), default=0) if "rowspan" in table[2] else 0
    widths = [[0.0] * (count - len(row)) + [_least_letters(*cell) for cell in row] for row in full]
    columns = [max(column) for column in zip_longest(*widths, fillvalue=0)]
    needed = _MARGINS_PX + sum(_LETTER_PX * letters + _PADDING_PX for letters in columns)
    if needed <= 320:
        return table[0]
    fold = next((px for px in FOLDS_PX if needed <= px), FOLDS_PX[-1])
    heads = [row for row in rows if row and row[0][0] == "h"]
    names = ";".join(f"--c{number}:'{_in_css(name)}'" for number, name in enumerate(_names(heads), 1) if name)
    longest = max((len(_words(cell[2])) for row in full for cell in row[1:] if cell[0] == "d"), default=0)
    across = 4 if max(columns) < 10 and longest < 14 else 3
    titled = any(len(_words(row[0][2])) > 8 for row in rows if row)
    classes = f"{table[1] or ''} fold-{fold}{' long' * (len(rows) >= _LONG_ROWS)}{' titled' * titled}".strip()
    return f'<table class="{classes}" style="--across:{across};{names}"{table[2]}'


def _names(heads: list[list[tuple[str, str, str]]]) -> list[str]:
    """A heading over several columns lends each its words up to the first comma."""
    rows = [
        [
            _words(content).split(",")[0] if _span(attributes) > 1 else _words(content)
            for _, attributes, content in row
            for _ in range(_span(attributes))
        ]
        for row in heads
    ]
    return [" ".join(column).strip() for column in zip_longest(*rows, fillvalue="")]


def _least_letters(kind: str, attributes: str, content: str) -> float:
    """Headings and words wrap, a name breaks anywhere, and numbers stay on one line."""
    if re.search(r"\bname\b", attributes):
        return 10
    lines = [_words(line) for line in content.split("<br>")]
    if kind == "h" or re.search(r"\btext\b", attributes):
        lines = [word for line in lines for word in line.split(" ")]
    size = 10.5 / 12 if kind == "h" else 1
    return size * max(len(line) - 0.45 * sum(map(line.count, " \xa0.,°()ijlrt")) for line in lines)


def _words(content: str) -> str:
    return html.unescape(re.sub(r"[ \n]+", " ", re.sub(r"<[^>]*>", " ", content))).strip(" ")


def _span(attributes: str) -> int:
    return int(found[1]) if (found := re.search(r'colspan="(\d+)"', attributes)) else 1


def _in_css(text: str) -> str:
    return re.sub(r"""[\\'"<>&\x00-\x1f]""", lambda letter: f"\\{ord(letter[0]):06x}", text)
