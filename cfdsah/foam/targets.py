"""The solver's source, and the `wmake` targets that its `Make` folders describe."""

import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from cfdsah.base.digests import digest

SourceFiles = Mapping[str, bytes]
"""Contents by path, relative to the source's folder."""


@dataclass(frozen=True)
class Target:
    """One library or program. Paths are relative to the source's folder; OpenFOAM's source is at `foam`."""

    folder: str
    product: str
    """`lib/NAME.so` or `bin/NAME`."""
    sources: tuple[str, ...]
    includes: tuple[str, ...]
    flags: tuple[str, ...]
    libraries: tuple[str, ...]

    @property
    def is_library(self) -> bool:
        """Whether it is a `LIB` rather than an `EXE`."""
        return self.product.startswith("lib/")


def read_source(folder: Path) -> SourceFiles:
    """The files that a build reads, without what a `wmake` by hand has left among them."""
    paths = [*folder.rglob("*.[CH]"), *folder.glob("*/Make/files"), *folder.glob("*/Make/options")]
    named = {path.relative_to(folder).as_posix(): path for path in paths}
    return {
        name: named[name].read_bytes()
        for name in sorted(named)
        if not re.search(r"/lnInclude/|/Make/.*/", name)
    }


def source_key(files: SourceFiles, *settings: str) -> str:
    """A hash that changes with any file's name or content, and with the settings."""
    return digest(repr((sorted(files.items()), settings)))[:16]


def read_targets(files: SourceFiles) -> list[Target]:
    """Every target, libraries first."""
    folders = [name.removesuffix("/Make/files") for name in files if name.endswith("/Make/files")]
    return sorted((_target(files, folder) for folder in folders), key=lambda target: not target.is_library)


def _target(files: SourceFiles, folder: str) -> Target:
    variables = {"LIB_SRC": "../foam", "FOAM_USER_LIBBIN": "lib", "FOAM_USER_APPBIN": "bin"}
    sources = _read_makefile(files[f"{folder}/Make/files"], variables)
    _read_makefile(files[f"{folder}/Make/options"], variables)
    options = variables.get("EXE_INC", "").split()
    is_library = "LIB" in variables
    # wmake adds these to every target's own list.
    asked = [
        *(option[2:] for option in options if option.startswith("-I")),
        "lnInclude" if is_library else ".",
        "../foam/OpenFOAM/lnInclude",
        "../foam/OSspecific/POSIX/lnInclude",
    ]
    includes = []
    for include in (posixpath.normpath(posixpath.join(folder, path)) for path in asked):
        if include.endswith("/lnInclude") and not include.startswith("foam/"):
            owner = include.removesuffix("lnInclude")
            includes += [posixpath.dirname(name) for name in files if name.startswith(owner)]
        else:
            includes.append(include)
    return Target(
        folder=folder,
        product=f"{variables['LIB']}.so" if is_library else variables["EXE"],
        sources=tuple(posixpath.normpath(f"{folder}/{source}") for source in sources),
        includes=tuple(dict.fromkeys(includes)),
        flags=tuple(option for option in options if not option.startswith("-I")),
        libraries=tuple(variables.get("LIB_LIBS" if is_library else "EXE_LIBS", "").split()),
    )


def _read_makefile(content: bytes, variables: dict[str, str]) -> list[str]:
    """Add the file's assignments to `variables`, and return its other words."""
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", content.decode(), flags=re.DOTALL)
    words = []
    for line in re.sub(r"\\\r?\n", " ", text).splitlines():
        line = re.sub(r"\$[({](\w+)[)}]", lambda name: variables.get(name[1], ""), line)
        if assignment := re.match(r"\s*(\w+)\s*([+:]?)=(.*)", line):
            name, operator, value = assignment.groups()
            variables[name] = f"{variables.get(name, '') if operator == '+' else ''} {value}".strip()
        else:
            words += line.split()
    return words
