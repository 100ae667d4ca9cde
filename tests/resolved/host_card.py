"""Stands in for a card: the same kernels, built by g++, with one thread after another and warps of one."""

import contextlib
import ctypes
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import scipy.fft

_CUDA = """
#include <math.h>
#include <utility>
#define __global__ __attribute__((visibility("hidden")))
#define __device__
#define __launch_bounds__(...)
static struct { int x, y; } blockIdx, blockDim, threadIdx;
template <class Number> Number __shfl_xor_sync(unsigned, Number value, int) { return value; }

template <class... Kinds, std::size_t... index>
void call(void (*kernel)(Kinds...), void** values, std::index_sequence<index...>) {
    kernel(*static_cast<Kinds*>(values[index])...);
}

template <class... Kinds>
void launch(void (*kernel)(Kinds...), int across, int rows, int threads, void** values) {
    blockDim.x = threads;
    for (blockIdx.y = 0; blockIdx.y < rows; blockIdx.y++)
        for (blockIdx.x = 0; blockIdx.x < across; blockIdx.x++)
            for (threadIdx.x = 0; threadIdx.x < threads; threadIdx.x++)
                call(kernel, values, std::index_sequence_for<Kinds...>());
}
"""
_FLAGS = ["-std=c++17", "-Og", "-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", "-Wno-unknown-pragmas"]


class HostCard:
    warp = 1
    _built = {}  # noqa: RUF012

    def in_use(self):
        return contextlib.nullcontext()

    def compile(self, source):
        if source not in self._built:
            launchers = [
                f'extern "C" void launch_{name}(int x, int y, int threads, void** values) '
                f"{{ launch({name}, x, y, threads, values); }}"
                for name in re.findall(r"__global__ void (?:__launch.*?\) )?(\w+)", source)
            ]
            with tempfile.TemporaryDirectory() as folder:
                library, text = Path(folder) / "kernels.so", "\n".join([_CUDA, source, *launchers])
                subprocess.run(
                    ["g++", *_FLAGS, "-xc++", "-", "-o", library], input=text, text=True, check=True
                )
                self._built[source] = ctypes.CDLL(library)
        self._library = self._built[source]

    def zeros(self, shape, dtype):
        return np.zeros(shape, dtype)

    def put(self, target, values):
        assert target.flags.c_contiguous and (target.shape, target.dtype) == (values.shape, values.dtype)
        target[...] = values

    def get(self, source):
        assert source.flags.c_contiguous
        return source.copy()

    def kernel(self, name, blocks, threads, *arguments):
        values = [np.array(each.ctypes.data if each.ndim else each) for each in arguments]
        function = getattr(self._library, f"launch_{name}")
        return lambda: function(*blocks, threads, np.array([each.ctypes.data for each in values]).ctypes)

    def transforms(self, planes, spectrum):
        return (
            lambda: np.copyto(spectrum, scipy.fft.rfft2(planes)),
            lambda: np.copyto(planes, scipy.fft.irfft2(spectrum, planes.shape[1:], norm="forward")),
        )

    def recorded(self, works):
        return lambda: [work() for work in works]

    def trim(self):
        pass
