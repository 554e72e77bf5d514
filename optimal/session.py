"""One sitting at OPTIMAL: its files, the problem, and a search for each "continue iterations"."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date

from dialects.errors import InputError, Place, concerning
from dialects.shell.text import read_text
from optimal import prompts
from optimal.dialogue import Dialogue, is_yes_or_no
from optimal.problem import Effort, Problem, Result, Round
from optimal.report import latest_results
from optimal.values import FileValues, Values

Search = Callable[[Problem, Effort, Result | None], Result]

_NAME_OF_FILE = "NAME OF FILE "
_CONTINUE = "CONTINUE ITERATIONS (Y/N)"


@dataclass
class Session:
    keyboard: Values
    modern: bool
    input_name: str | None = None
    report_name: str | None = None
    rounds: list[Round] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def ask_for_files(self) -> None:
        """The two opening questions. An input file does not answer them, but a script of keystrokes does."""
        if isinstance(self.keyboard, FileValues) and not any(map(is_yes_or_no, self.keyboard.peek(1))):
            return
        keyboard = Dialogue(self.keyboard, self.modern)
        if keyboard.yes("INPUT FILE (Y/N) ", "an input file"):
            self.input_name = self.keyboard.file_name(_NAME_OF_FILE)
        if keyboard.yes("OUTPUT FILE (Y/N)", "an output file"):
            self.report_name = self.keyboard.file_name(_NAME_OF_FILE)

    def run(self, search: Search, today: date) -> Problem:
        data = self.keyboard if self.input_name is None else FileValues(read_text(self.input_name))
        self.keyboard.say(prompts.title(today))
        try:
            problem = Dialogue(data, self.modern).problem()
            while effort := self._next_effort(data):
                earlier = self.rounds[-1].result if self.rounds else None
                with concerning(Place(data.name)):
                    self.rounds.append(Round(effort, search(problem, effort, earlier)))
                if self.keyboard.typed:
                    self.keyboard.say(latest_results(problem, self.rounds) + "\n")
        except InputError as error:
            raise data.explained(error) if isinstance(data, FileValues) else error from None
        self.warnings += self.rounds[-1].result.warnings
        return problem

    def _next_effort(self, data: Values) -> Effort | None:
        if self.rounds and not self._continues():
            return None
        spent = self.rounds and isinstance(data, FileValues) and not data.peek(1)
        return Dialogue(self.keyboard if spent else data, self.modern).effort()

    def _continues(self) -> bool:
        if isinstance(self.keyboard, FileValues):
            return self._file_continues(self.keyboard)
        try:
            return Dialogue(self.keyboard, self.modern).yes(_CONTINUE, "more iterations")
        except InputError:
            return False  # Ctrl-D here must not lose the report.

    def _file_continues(self, file: FileValues) -> bool:
        """Answers left over mean yes, unless they start with the answer itself."""
        left = file.peek(2)
        if not left:
            return False
        if is_yes_or_no(left[0]):
            if Dialogue(file, self.modern).yes(_CONTINUE, "more iterations"):
                return True
            left = left[1:]
        elif len(left) > 1 or self.rounds[-1].effort.list_every is not None:
            return True
        self.warnings += [f"{word.place}: not used, since the answer before it is N" for word in left]
        return False
