"""Compile the solver's targets: with `wmake`, or with `make` against Debian's source package."""

import os
import re
import shlex
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from cfdsah.base.errors import MissingToolError
from cfdsah.base.resources import machine_memory, usable_cores
from cfdsah.foam import wmake
from cfdsah.foam.cache import scratch_folder
from cfdsah.foam.child import run_child
from cfdsah.foam.distributions import how_to_get_compiler
from cfdsah.foam.headers import ensure_headers
from cfdsah.foam.install import Installation
from cfdsah.foam.targets import SourceFiles, Target, read_targets

# Nothing here depends on the processor, so one build serves a cluster of mixed nodes, and nothing
# reorders floating-point arithmetic.
FLAGS = "-std=c++14 -O3 -fno-math-errno"
# As Debian builds OpenFOAM itself.
_DEBIAN_FLAGS = "-DOPENFOAM={api} -DWM_DP -DWM_LABEL_SIZE=32 -DNoRepository -ftemplate-depth-100 -fPIC -w"
_MOST_JOBS = 4  # Login nodes are shared.
_BYTES_PER_JOB = 1e9


def find_compiler(openfoam: Installation) -> str:
    """The command that builds against this OpenFOAM. Raises MissingToolError with the remedy."""
    environment = _environment(openfoam)
    if openfoam.packaged:
        compiler = os.environ.get("CXX", "").strip() or ("ccache g++" if shutil.which("ccache") else "g++")
        command, remedy = compiler, f"{how_to_get_compiler(None)} Check CXX, if that is set."
    else:
        path = wmake.find_wmake(openfoam)
        compiler, command = wmake.compiler_of(path, environment), shlex.quote(path)
        remedy = how_to_get_compiler(openfoam.project)
    for program in (*(word for word in compiler.split() if not word.startswith("-")), "make"):
        if shutil.which(program, path=environment["PATH"]) is None:
            raise MissingToolError(
                f"{program} was not found, and the solver is compiled on first use. {remedy}"
            )
    return command


def compile_solver(
    openfoam: Installation, files: SourceFiles, destination: Path, log: Path, notify: Callable[[str], None]
) -> None:
    """Put the programs in `destination/bin` and the libraries in `destination/lib`."""
    compiler, targets, environment = find_compiler(openfoam), read_targets(files), _environment(openfoam)
    jobs = str(max(1, int(min(usable_cores(), machine_memory() / _BYTES_PER_JOB, _MOST_JOBS))))
    more_options = wmake.more_options(environment).encode()
    with scratch_folder() as scratch:
        for name, content in files.items():
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name).write_bytes(content + more_options * name.endswith("/Make/options"))
        for name in ("bin", "lib"):
            (scratch / name).mkdir()
        environment |= {"TMPDIR": str(scratch), "PWD": str(scratch)}
        if openfoam.packaged:
            wanted = {path[5:] for target in targets for path in target.includes if path.startswith("foam/")}
            (scratch / "foam").symlink_to(ensure_headers(wanted, notify, openfoam.unpacked))
            flags = f"{FLAGS} {_DEBIAN_FLAGS.format(api=openfoam.version[1:5])}"
            (scratch / "Makefile").write_text(_makefile(targets, compiler + _search_flags(openfoam), flags))
            commands = [["make", "-j", jobs]]
        else:
            environment |= {"FOAM_USER_APPBIN": f"{scratch}/bin", "FOAM_USER_LIBBIN": f"{scratch}/lib"}
            commands = [
                ["wmake", "-j", jobs, *["libso"] * target.is_library, target.folder] for target in targets
            ]
        notify(f"Building the solver for OpenFOAM {openfoam.version} (once; a minute or two).")
        with log.open("wb") as output:
            failed = any(run_child(command, scratch, environment, output) for command in commands)
        if failed or not all((scratch / target.product).is_file() for target in targets):
            raise MissingToolError(_explain(openfoam, log))
        for name in ("bin", "lib"):
            shutil.copytree(scratch / name, destination / name)


def _environment(openfoam: Installation) -> dict[str, str]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    environment |= {"LC_ALL": "C", "PATH": os.environ.get("PATH", os.defpath)}
    if openfoam.unpacked:
        for name in ("PATH", "LD_LIBRARY_PATH"):
            environment[name] = ":".join(filter(None, (environment.get(name), openfoam.variables[name])))
    return wmake.adapt(openfoam, environment)


def _search_flags(openfoam: Installation) -> str:
    """Unpacked packages may hold the C library's headers and start files, besides OpenFOAM's libraries."""
    if not (root := openfoam.unpacked):
        return ""
    headers = [root / "usr/include", *root.glob("usr/include/*-linux-*")]
    libraries = openfoam.variables["LD_LIBRARY_PATH"].split(":")
    return "".join([*(f" -idirafter {each}" for each in headers), *(f" -B{each}" for each in libraries)])


def _makefile(targets: Sequence[Target], compiler: str, flags: str) -> str:
    objects = {target: [f"{source}.o" for source in target.sources] for target in targets}
    libraries = [target.product for target in targets if target.is_library]
    # Naming the objects first lets the long compilations of all targets overlap.
    rules = [f"all: {' '.join(name for target in targets for name in (*objects[target], target.product))}"]
    for target in targets:
        options = " ".join([flags, *target.flags, *(f"-I{path}" for path in target.includes)])
        inputs = " ".join(objects[target])
        kind, needs = ("-shared", "") if target.is_library else ("", " ".join(libraries))
        # Models register themselves when their library loads, so none may be dropped as unused.
        linked = f"-Wl,--no-as-needed,--no-undefined -Llib {' '.join(target.libraries)} -lOpenFOAM -lPstream"
        rules.append(f"{inputs}: %.o: %\n\t{compiler} {options} -c $< -o $@")
        rules.append(f"{target.product}: {inputs} {needs}\n\t{compiler} {kind} {inputs} {linked} -ldl -o $@")
    return "\n".join(rules) + "\n"


def _explain(openfoam: Installation, log: Path) -> str:
    lines = log.read_text(errors="replace").splitlines()
    errors = [line for line in lines if re.search(r"error|undefined|cannot|not found|Killed", line)]
    return "\n  ".join(
        [
            f"the solver did not compile against OpenFOAM {openfoam.version}:",
            *(line[:300] for line in errors[:5] or lines[-5:]),
            f"The whole log is {log}. Check that the compiler is the one OpenFOAM was built with, and that "
            "there is free memory and disk space.",
        ]
    )
