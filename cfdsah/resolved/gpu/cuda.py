"""All that we ask of CuPy. Nothing here compiles one of its own kernels, which would take seconds."""

import contextlib
import os
from collections.abc import Callable, Iterator
from typing import Any

from numpy.typing import DTypeLike, NDArray

from cfdsah.base.errors import MissingToolError

Work = Callable[[], object]


class Cuda:
    """One stream of work on the card. Its methods are called within `in_use`."""

    warp = 32

    def __init__(self) -> None:
        # Each grid has kernels of its own. They compile in a second, and would only litter CuPy's cache.
        os.environ.setdefault("CUPY_CACHE_IN_MEMORY", "1")
        import cupy

        self._cupy, self._stream = cupy, cupy.cuda.Stream(non_blocking=True)

    @contextlib.contextmanager
    def in_use(self) -> Iterator[None]:
        """A card that fails is no fault of the case, which stays pending."""
        try:
            with self._stream:
                yield
        except (MemoryError, RuntimeError, self._cupy.cuda.compiler.CompileException) as error:
            raise MissingToolError(
                f"the GPU failed ({type(error).__name__}: {error}). "
                "Free it of other work, or use --device cpu."
            ) from None

    def compile(self, source: str) -> None:
        self._module = self._cupy.RawModule(code=source, options=("--std=c++17", "--prec-div=false"))

    def zeros(self, shape: tuple[int, ...], dtype: DTypeLike) -> Any:
        return self._cupy.zeros(shape, dtype)

    def put(self, target: Any, values: NDArray[Any]) -> None:
        """`target` is contiguous, as `source` is in `get`."""
        target.set(values)

    def get(self, source: Any) -> NDArray[Any]:
        values: NDArray[Any] = source.get()
        return values

    def kernel(self, name: str, blocks: tuple[int, ...], threads: int, *arguments: Any) -> Work:
        function = self._module.get_function(name)
        return lambda: function(blocks, (threads,), arguments)

    def transforms(self, planes: Any, spectrum: Any) -> tuple[Work, Work]:
        """There and back, in z and x, and not scaled."""
        from cupyx.scipy.fft import get_fft_plan

        cufft = self._cupy.cuda.cufft
        there = get_fft_plan(planes, axes=(1, 2), value_type="R2C")
        back = get_fft_plan(spectrum, planes.shape[1:], axes=(1, 2), value_type="C2R")
        return (
            lambda: there.fft(planes, spectrum, cufft.CUFFT_FORWARD),
            lambda: back.fft(spectrum, planes, cufft.CUFFT_INVERSE),
        )

    def recorded(self, works: list[Work]) -> Work:
        """As a graph, which the card runs from one call."""
        self._stream.begin_capture()
        for work in works:
            work()
        graph = self._stream.end_capture()
        return lambda: graph.launch(self._stream)

    def trim(self) -> None:
        """Give other processes the memory that no array holds."""
        self._cupy.get_default_memory_pool().free_all_blocks()
