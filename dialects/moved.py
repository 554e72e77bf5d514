"""Released module paths that have moved. The old path gives the very same module, when it is asked for."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "dialects.text": "dialects.shell.text",
    "mininec.modern": "mininec.engines.modern",
    "phasewright.plan.reader": "phasewright.plan.goals.reader",
    "phasewright.plan.search": "phasewright.plan.sites.search",
}


class MovedModules:
    """A finder and loader for `sys.meta_path`. Files at the old paths would hide the layout."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        for old, new in _MOVED.items():
            if name == old or name.startswith(f"{old}."):
                return ModuleSpec(name, self, loader_state=new + name.removeprefix(old))  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def keep_old_paths() -> None:
    # First, or a module inside a moved package would be loaded again under its old name.
    if not any(isinstance(finder, MovedModules) for finder in sys.meta_path):
        sys.meta_path.insert(0, MovedModules())
