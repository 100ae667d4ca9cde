"""Where released modules and names have moved to. Each stays importable from its old place."""

import importlib
import sys
from collections.abc import Callable, Mapping
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

from cfdsah.base.lazy import lazy_names

_STORE = (
    "case_folder", "collect", "job", "layout", "locks", "outcomes", "own_shapes", "refinement", "results",
    "storage",
)  # fmt: skip
_RUN = ("generate", "local", "pool", "progress", "request", "worker")
_FITTING = ("compare", "diagnostics", "regression", "result", "rows", "sample", "terms")
_REPORT = {
    "families": "summary.curves",
    "findings": "summary.findings",
    "fits": "figures.fits",
    "flow.contours": "fields.contours",
    "flow.cuts": "fields.cuts",
    "flow.lines": "fields.lines",
    "flow.planes": "geometry.planes",
    "flow.pool": "fields.pool",
    "flow.raster": "fields.raster",
    "flow.wall": "fields.wall",
    "flow.worker": "fields.worker",
    "mesh_views": "geometry.mesh",
    "methods": "paper.methods",
    "references": "summary.published",
    "table": "summary.table",
    "trends": "figures.trends",
    "uncertainty": "summary.uncertainty",
}

MOVED: dict[str, tuple[str, ...]] = {
    "cfdsah.resources": ("cfdsah.base.resources",),
    "cfdsah.study.tables": ("cfdsah.study.schema",),
    "cfdsah.sweep.stopping": ("cfdsah.base.signals", "cfdsah.sweep.run.cancellation"),
    "cfdsah.foam.solution": ("cfdsah.solution.result",),
    "cfdsah.sweep.plan": ("cfdsah.sweep.store.plan", "cfdsah.sweep.run.plan"),
    **{f"cfdsah.sweep.{name}": (f"cfdsah.sweep.store.{name}",) for name in _STORE},
    **{f"cfdsah.sweep.{name}": (f"cfdsah.sweep.run.{name}",) for name in _RUN},
    "cfdsah.report.flow": (),
    "cfdsah.report.style": ("cfdsah.base.plot_style", "cfdsah.report.figures.style"),
    "cfdsah.correlations.figures": (
        "cfdsah.base.plot_style",
        "cfdsah.base.plot_files",
        "cfdsah.fitting.parity",
    ),
    **{f"cfdsah.report.{old}": (f"cfdsah.report.{new}",) for old, new in _REPORT.items()},
    "cfdsah.correlations.fitting": (),
    "cfdsah.correlations.fitting.fit": ("cfdsah.fitting.one_target",),
    **{f"cfdsah.correlations.fitting.{name}": (f"cfdsah.fitting.{name}",) for name in _FITTING},
    "cfdsah.collector.rig": ("cfdsah.rig.reduction",),
    "cfdsah.collector.readings": ("cfdsah.rig.readings",),
}
"""The modules that now hold the names of each old one; none for a package that only held modules."""

MOVED_PACKAGES = {"cfdsah.study.shapes": "cfdsah.shapes", "cfdsah.post.correction": "cfdsah.estimate"}
"""Those that moved with all their modules."""

MOVED_NAMES: dict[str, dict[str, tuple[str, ...]]] = {
    "cfdsah.collector": {"cfdsah.rig": ("Reduction", "reduce_rig")},
    "cfdsah.correlations": {"cfdsah.fitting": ("Fit", "fit", "fit_together", "parity_plot", "save_fit")},
    "cfdsah.correlations.saved": {"cfdsah.fitting.save": ("save_fit", "save_fits")},
    "cfdsah.tables.write": {"cfdsah.base.files": ("replace_file", "write_bytes", "write_text")},
}
"""For a module that is still there, the new homes of the names that have left it."""


def moved_names(module: str, late: Mapping[str, tuple[str, ...]] | None = None) -> Callable[[str], object]:
    """A `__getattr__` for one of `MOVED_NAMES`. `late` adds its own names, as for `lazy_names`."""
    return lazy_names(module, {**MOVED_NAMES[module], **(late or {})})


def _homes(module: str) -> tuple[str, ...] | None:
    for old, new in MOVED_PACKAGES.items():
        if f"{module}.".startswith(f"{old}.") and find_spec(home := new + module.removeprefix(old)):
            return (home,)
    return MOVED.get(module)


class Forwarder:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if (homes := _homes(name)) is None:
            return None
        return ModuleSpec(name, self, is_package=not homes)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = [importlib.import_module(name) for name in _homes(module.__name__) or ()]
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
        for home in homes:
            vars(module).update({name: value for name, value in vars(home).items() if name[:2] != "__"})
