"""Where released modules have moved to. Each stays importable under its old name."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_STORE = (
    "case_folder", "collect", "job", "layout", "locks", "outcomes", "own_shapes", "refinement", "results",
    "storage",
)  # fmt: skip
_RUN = ("generate", "local", "pool", "progress", "request", "stopping", "worker")

MOVED: dict[str, tuple[str, ...]] = {
    "cfdsah.foam.solution": ("cfdsah.solution.result",),
    "cfdsah.sweep.plan": ("cfdsah.sweep.store.plan", "cfdsah.sweep.run.plan"),
    **{f"cfdsah.sweep.{name}": (f"cfdsah.sweep.store.{name}",) for name in _STORE},
    **{f"cfdsah.sweep.{name}": (f"cfdsah.sweep.run.{name}",) for name in _RUN},
}
"""The modules that now hold the names of each old one."""


class Forwarder:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = [importlib.import_module(name) for name in MOVED[module.__name__]]
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
        for home in homes:
            vars(module).update({name: value for name, value in vars(home).items() if name[:2] != "__"})
