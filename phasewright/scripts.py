"""The console commands by name, as `[project.scripts]` finds them."""

import sys
from importlib import import_module

PROGRAMS = {
    "optimal": "optimal.cli:main",
    "mininec": "mininec.program.cli:main",
    **{name: f"anal_desg.cli:{name}" for name in ("anal_desg", "design", "cap6hc")},
    **{name: f"hillclimb.cli:{name}" for name in ("mainhc", "max_rad", "hilpat")},
}
_COMMANDS = {**PROGRAMS, "phasewright": "phasewright.cli:main"}


TYPE_CHECKING = False
if TYPE_CHECKING:
    import click


def load(name: str) -> "click.Command":
    """Import a command. That is much of a short run, and comes before the command can catch Ctrl-C."""
    if name not in _COMMANDS:
        raise AttributeError(name)
    # Not pkgutil.resolve_name: its own import would take 10 ms, outside the guard below.
    module, _, command = _COMMANDS[name].partition(":")
    try:
        return getattr(import_module(module), command)
    except KeyboardInterrupt:
        print(f"{name}: interrupted", file=sys.stderr)
        sys.exit(130)  # dialects.shell.command has a name for it, but would import click.


__getattr__ = load
