"""The shipped cases: each a command, and what its source says must come out."""

import csv
import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from phasewright.shipped_files import GOLDEN, INPUTS

THESIS = "Downs 1987"
CLOCKS = {"optimal": "1985-10-24", "mininec": "1986-11-26 12:00:00"}
SAVED_FILES = (".cur", ".pat", ".nfe", ".nfh")
_SUBCOMMANDS = {"network": ("network", "section"), "fcc": ("fcc",), "synth": ("synth", "amplitude")}


@dataclass(frozen=True)
class Figure:
    name: str  # where it is in the --json output, counted from 1: `voltages[2].real`
    published: float
    tolerance: float
    why: str = ""  # needed where the tolerance is wider than the last published digit
    fitted: str = ""  # which inputs, if any, were chosen to make it agree


@dataclass(frozen=True)
class Case:
    source: str
    name: str  # folder/case
    command: tuple[str, ...]
    figures: tuple[Figure, ...] = ()
    files: tuple[Path, ...] = ()  # what the run must write, byte for byte
    reconstruction: Path | None = None  # how the report must start, with its numbers to five digits

    @property
    def program(self) -> str:
        return self.name.partition("/")[0]


def shipped_cases() -> list[Case]:
    """A file that cannot be read gives a case that fails."""
    cases = list(_original_reports())
    readers = [(path, _listed_figures) for path in sorted(GOLDEN.glob("*/*.expected.json"))]
    readers += [(GOLDEN / "fcc" / "rule_sample.json", _fcc), (GOLDEN / "synth" / "published.csv", _synthesis)]
    for path, read in readers:
        try:
            cases += read(path)
        except (OSError, ValueError, LookupError, TypeError, AttributeError, csv.Error):
            lost = Figure(f"{path.name} cannot be read", 0, 0)
            cases.append(Case("this copy", f"{path.parent.name}/{path.name.partition('.')[0]}", (), (lost,)))
    return cases


def _on_input(source: str, path: Path, options: list[str], **expected: Any) -> Case:
    """The case that runs a folder's program on one of its inputs."""
    program = path.parent.name
    command = ("phasewright", *_SUBCOMMANDS[program]) if program in _SUBCOMMANDS else (program,)
    return Case(source, f"{program}/{path.stem}", (*command, str(path), *options), **expected)


def _original_reports() -> Iterator[Case]:
    for program, clock in CLOCKS.items():
        for path in sorted((INPUTS / program).glob("*.in")):
            goldens = (GOLDEN / program / f"{path.stem}{suffix}" for suffix in (".out", *SAVED_FILES))
            files = tuple(golden for golden in goldens if golden.exists())
            if files and not path.stem.startswith("error_"):
                yield _on_input(f"{program.upper()} itself", path, ["--clock", clock], files=files)


def _listed_figures(path: Path) -> Iterator[Case]:
    expected = _load(path)
    program, stem = path.parent.name, path.name.removesuffix(".expected.json")
    source = expected.get("source", THESIS)
    why = _load(GOLDEN / "tolerances.json").get(f"{program}/{stem}", "")
    figures = tuple(
        Figure(
            check["name"],
            float(check["published"]),
            float(check["tolerance"]),
            check.get("why", why),
            expected.get("fitted", ""),
        )
        for check in expected["checks"]
    )
    if "command" in expected:
        command = tuple(word.replace("{inputs}", str(INPUTS / program)) for word in expected["command"])
        yield Case(source, f"{program}/{stem}", command, figures)
        return
    options = []
    for name, value in expected.get("options", {}).items():
        if name.startswith("X"):
            options += ["--set", f"{name}={value}"]
        else:
            options += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
    answers = INPUTS / program / f"{stem}.in"
    yield _on_input(source, answers, options, figures=figures)
    if source == THESIS and (report := path.with_name(f"{stem}.out")).exists():
        yield _on_input("reconstruction", answers, options, reconstruction=report)


def _fcc(path: Path) -> Iterator[Case]:
    sample = _load(path)
    options = [
        f"--{angle}={','.join(map(str, sample[f'{angle}_deg']))}" for angle in ("azimuth", "elevation")
    ]
    figures = [Figure("k_mv_m", sample["k_mv_m"], 0.05)]
    figures += [Figure(name, sample[name], 0.005) for name in ("q_mv_m", "standard_rms_mv_m")]
    figures += [
        Figure(f"{table}[{row}][{column}]", value, 0.005)
        for table in ("theoretical_mv_m", "standard_mv_m", "augmented_mv_m")
        for row, values in enumerate(sample[table], 1)
        for column, value in enumerate(values, 1)
    ]
    yield _on_input("47 CFR 73", INPUTS / "fcc" / "rule_sample.toml", options, figures=tuple(figures))


def _synthesis(path: Path) -> Iterator[Case]:
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    for (name, table), runs in groupby(rows, lambda row: (row["input"], row["table"])):
        figures = tuple(
            Figure(f"runs[{number}].{key}", float(row[key]), 6e-5)
            for number, row in enumerate(runs, 1)
            for key in ("est", "msd", "current_norm")
            if key not in row["not_reproduced"].split()
        )
        yield _on_input(f"Amplitude {table}", INPUTS / "synth" / name, [], figures=figures)


def _load(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8"))
