"""Phased arrays: from towers and a wanted pattern to drives, a feed network and a report.

`import phasewright` offers the names in `api.py`. They are imported when first used, since every command
starts by passing through here.
"""

TYPE_CHECKING = False  # typing's own would cost every command that import.
if TYPE_CHECKING:
    from phasewright.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        api = import_module("phasewright.api")
        if name == "__all__" or name in api.__all__:
            return getattr(api, name)
        raise AttributeError(f"module 'phasewright' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__getattr__("__all__"))
