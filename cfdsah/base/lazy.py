"""Names that a package offers without importing their modules, so that each command starts fast."""

import importlib
from collections.abc import Callable, Mapping


def lazy_names(package: str, homes: Mapping[str, tuple[str, ...]]) -> Callable[[str], object]:
    """A `__getattr__` for the package. `homes` gives the names of each module.

    A module counts from the package, unless its name starts with `cfdsah.`. Under `.` stand the
    package's own modules.
    """
    modules = {
        name: module if module.startswith("cfdsah.") else f"{package}.{module}"
        for module, names in homes.items()
        for name in names
    }

    def find(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        if name in homes.get(".", ()):
            return importlib.import_module(f"{package}.{name}")
        return getattr(importlib.import_module(modules[name]), name)

    return find
