"""The shipped cases: each an input, how to run it, and what its source says must come out."""

import csv
import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

THESIS = "Downs 1987"
CLOCKS = {"optimal": "1985-10-24", "mininec": "1986-11-26 12:00:00"}
SAVED_FILES = (".cur", ".pat", ".nfe", ".nfh")

# A wheel carries the two case folders inside the package; a checkout has them at its top.
_PACKAGED = Path(__file__).parent / "shipped"
_HOME = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2]
INPUTS, GOLDEN = _HOME / "legacy_inputs", _HOME / "golden_outputs"


@dataclass(frozen=True)
class Figure:
    name: str  # where it is in the --json output, counted from 1: `voltages[2].real`
    published: float
    tolerance: float


@dataclass(frozen=True)
class Case:
    source: str
    input: Path
    options: tuple[str, ...]
    figures: tuple[Figure, ...] = ()
    files: tuple[Path, ...] = ()  # what the run must write, byte for byte

    @property
    def program(self) -> str:
        return self.input.parent.name

    @property
    def name(self) -> str:
        return f"{self.program}/{self.input.stem}"


def shipped_cases() -> list[Case]:
    return [
        *_original_reports(),
        *map(_listed_figures, sorted(GOLDEN.glob("*/*.expected.json"))),
        _fcc(),
        *_synthesis(),
    ]


def _original_reports() -> Iterator[Case]:
    for program, clock in CLOCKS.items():
        for path in sorted((INPUTS / program).glob("*.in")):
            goldens = (GOLDEN / program / f"{path.stem}{suffix}" for suffix in (".out", *SAVED_FILES))
            files = tuple(golden for golden in goldens if golden.exists())
            if files and not path.stem.startswith("error_"):
                yield Case(f"{program.upper()} itself", path, ("--clock", clock), files=files)


def _listed_figures(path: Path) -> Case:
    expected = _load(path)
    options = []
    for name, value in expected.get("options", {}).items():
        if name.startswith("X"):
            options += ["--set", f"{name}={value}"]
        else:
            options += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
    return Case(
        expected.get("source", THESIS),
        INPUTS / path.parent.name / path.name.replace(".expected.json", ".in"),
        tuple(options),
        tuple(Figure(check["name"], check["published"], check["tolerance"]) for check in expected["checks"]),
    )


def _fcc() -> Case:
    sample = _load(GOLDEN / "fcc" / "rule_sample.json")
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
    return Case("47 CFR 73", INPUTS / "fcc" / "rule_sample.toml", tuple(options), tuple(figures))


def _synthesis() -> Iterator[Case]:
    rows = csv.DictReader((GOLDEN / "synth" / "published.csv").read_text(encoding="utf-8").splitlines())
    for (name, table), runs in groupby(rows, lambda row: (row["input"], row["table"])):
        figures = tuple(
            Figure(f"runs[{number}].{key}", float(row[key]), 6e-5)
            for number, row in enumerate(runs, 1)
            for key in ("est", "msd", "current_norm")
            if key not in row["not_reproduced"].split()
        )
        yield Case(f"Amplitude {table}", INPUTS / "synth" / name, (), figures)


def _load(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8"))
