"""`phasewright synth`: shaped beams for a line source or a linear array."""

import functools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from dialects.errors import Place, concerning
from dialects.shell.command import Group
from dialects.shell.figures import figure_bytes, plot_format
from dialects.shell.output import protect_inputs, warn, write_files
from dialects.shell.text import name_of, read_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Files:
    """What the user asked to have read and written."""

    input: str
    json: bool
    output: str | None
    csv: str | None
    plot: str | None

    def check(self) -> None:
        """Refuse wrong names before any time is spent."""
        protect_inputs([self.output, self.csv, self.plot], [self.input])
        if self.plot is not None:
            plot_format(self.plot)

    def write(self, report: str, weights: str, draw: Callable[[], "Figure"], warnings: list[str]) -> None:
        contents: list[tuple[str, str | bytes]] = []
        if self.csv != "-" or self.output is not None:  # Else the weights take the report's place.
            contents.append(("-" if self.output is None else self.output, report))
        if self.csv is not None:
            contents.append((self.csv, weights))
        if self.plot is not None:
            contents.append((self.plot, figure_bytes(draw(), self.plot)))
        for warning in warnings:
            warn(warning)
        write_files(contents, [self.input])


_OPTIONS = (
    click.argument("file"),
    click.option("--json", is_flag=True, help="Write the results at full precision in place of the report."),
    click.option("-o", "--output", metavar="REPORT", help="Write the report here, not to standard output."),
    click.option("--csv", metavar="FILE", help="Write the weights as CSV; - is standard output."),
    click.option("--plot", metavar="FILE", help="Draw patterns and currents as .png, .svg or .pdf."),
)


def _with_files(method: Callable[[Files], None]) -> Callable[..., None]:
    @functools.wraps(method)
    def start(file: str, json: bool, output: str | None, csv: str | None, plot: str | None) -> None:
        files = Files(file, json, output, csv, plot)
        files.check()
        with concerning(Place(name_of(file))):
            method(files)

    wrapped: Callable[..., None] = start
    for add in reversed(_OPTIONS):
        wrapped = add(wrapped)
    return wrapped


@click.group("synth", cls=Group, example="phasewright synth power examples/synth/flat_top.txt")
def command() -> None:
    """Shape the beam of a line source or a linear array."""


@command.command(
    example="phasewright synth power examples/synth/flat_top.txt --csv weights.csv --plot beam.png"
)
@_with_files
def power(files: Files) -> None:
    """Fit a power pattern, with a certificate that no current fits it better.

    \b
    FILE (- is standard input) has one keyword to a line:
      pattern const | cos EXPONENT | table    a table takes lines: point XI VALUE
      alpha 0.4                               weight of spill-over against fit
      c 5                                     a line source; or, for an array:
      elements 16                             with spacing and sector_deg
      branch best                             or real, odd1, odd2, even, all
      sweep_c FIRST LAST STEP                 optional
    """
    from phasewright.synth.power.job import read_power_job

    job = read_power_job(read_text(files.input))

    from phasewright.synth.power import report
    from phasewright.synth.power.synthesis import synthesise_power

    result = synthesise_power(job, _progress)

    def draw() -> "Figure":
        from phasewright.figures.of_synth import power_figure

        return power_figure(result)

    write = report.json_report if files.json else report.text_report
    files.write(write(result), report.csv_report(result), draw, result.warnings)


@command.command(example="phasewright synth amplitude examples/synth/pencil.txt --plot beam.png")
@_with_files
def amplitude(files: Files) -> None:
    """Fit an amplitude pattern in closed form.

    \b
    FILE (- is standard input) has one keyword to a line:
      pattern const | cos EXPONENT | table    a table takes lines: point XI VALUE
      half_length 2                           with k0, a line source; or:
      elements 16                             with spacing and sector_deg
      n 10 100                                or: accuracy 0.1, for the least n
      k1, p, cut                              optional
    """
    from phasewright.synth.amplitude import report
    from phasewright.synth.amplitude.job import read_amplitude_job
    from phasewright.synth.amplitude.synthesis import synthesise_amplitude

    result = synthesise_amplitude(read_amplitude_job(read_text(files.input)))

    def draw() -> "Figure":
        from phasewright.figures.of_synth import amplitude_figure

        return amplitude_figure(result)

    write = report.json_report if files.json else report.text_report
    files.write(write(result), report.csv_report(result), draw, result.warnings)


def _progress(values: Sequence[float]) -> Iterable[float]:
    from tqdm import tqdm

    return tqdm(values, desc="sweep", delay=2, leave=False, disable=None)
