"""One run of a VAX program: where its answers come from, and where its results go."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from dialects.errors import InputError, Place, concerning
from dialects.shell.answers import FileAnswers, open_answers
from dialects.shell.figures import figure_bytes, plot_format
from dialects.shell.formats import to_json
from dialects.shell.output import protect_inputs, warn, write_files
from dialects.shell.program import Run
from dialects.shell.text import Text, name_of
from dialects.vax.arithmetic import DOUBLE, SINGLE
from dialects.vax.reading import Reader

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class VaxSession:
    def __init__(
        self, run: Run, plot: str | None = None, *, asks: bool = True, also_reads: str | None = None
    ) -> None:
        """Unless it `asks`, the run has all that it needs without INPUT, and reads none by default."""
        self.inputs = [run.input, also_reads]
        if plot is not None:
            plot_format(plot)
        protect_inputs([plot, run.output], self.inputs)
        self.run = run
        self.plot = plot
        answers = open_answers(run.input) if asks or run.input else FileAnswers(Text("input", ()))
        self.reader = Reader(answers, DOUBLE if run.modern else SINGLE)

    @contextmanager
    def computing(self) -> Iterator[None]:
        """End the reading, and give an arithmetic fault or any other error the input's name."""
        self.reader.finish()
        place = Place(self.reader.place.file if self.reader.place else name_of(self.inputs[1] or "input"))
        try:
            with concerning(place), np.errstate(divide="raise", over="raise", invalid="raise"):
                yield
        except ArithmeticError as fault:
            kind = "a division by zero" if isinstance(fault, ZeroDivisionError) else "a number out of range"
            advice = "" if self.run.modern else ", where the VAX would have stopped; try --modern"
            raise InputError(f"these values lead to {kind}{advice}", place) from None

    def finish(
        self,
        *,
        report: Callable[[], str],
        console: Callable[[], str],
        results: Callable[[], Mapping[str, object]],
        warnings: Sequence[str],
        figure: Callable[[], "Figure"] | None = None,
        table: tuple[str, str] | None = None,
    ) -> None:
        """Write what was asked for. `console` is what the original showed on the terminal as it worked.

        `table` is a path and its CSV. On standard output it takes the report's place.
        """
        warnings = [*self.reader.warnings, *warnings]
        if self.reader.answers.interactive:
            for line in console().splitlines():
                self.reader.answers.say(line)
        content = to_json({**results(), "warnings": warnings}) if self.run.json else report()
        files: list[tuple[str, str | bytes]] = [(self.run.output or "-", content)]
        if table:
            files = [table] if table[0] == files[0][0] == "-" else [*files, table]
        if self.plot is not None and figure is not None:
            files.append((self.plot, figure_bytes(figure(), self.plot)))
        for warning in warnings:
            warn(warning)
        write_files(files, self.inputs)
