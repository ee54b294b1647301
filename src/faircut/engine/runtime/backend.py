"""What a kernel's driver works with: vectors, and a way to run kernels on them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar, cast

import numpy as np

from faircut.engine.runtime.kernels import Function, Vector
from faircut.model.integers import Ints, int_array

Result = TypeVar("Result")


@dataclass(frozen=True)
class Backend:
    """Makes vectors, and runs kernels on them, in one of the two ways."""

    compiled: bool

    def vector(self, values: Ints) -> Vector:
        """Return `values` for a kernel. A kernel that writes to them needs a copy of its own."""
        if self.compiled:
            return cast(Vector, np.require(values, np.int64, ["C", "W"]))
        return cast(Vector, values.tolist())

    def index_vector(self, values: Ints) -> Vector:
        """Return a copy of indices or counts."""
        return cast(Vector, values.astype(np.int32) if self.compiled else values.tolist())

    def amounts(self, size: int) -> Vector:
        """Return zeros that can hold positions and lengths."""
        return cast(Vector, np.zeros(size, np.int64)) if self.compiled else [0] * size

    def indices(self, size: int) -> Vector:
        """Return zeros that can hold indices and counts."""
        return cast(Vector, np.zeros(size, np.int32)) if self.compiled else [0] * size

    def interleaved(self, size: int, count: int, *, indices: bool = False) -> list[Vector]:
        """Return `count` vectors whose entries at one index share a cache line."""
        if not self.compiled:
            return [[0] * size for _ in range(count)]
        return list(np.zeros((max(size, 1), count), np.int32 if indices else np.int64).T)

    def array(self, vector: Vector, size: int | None = None) -> Ints:
        """Return the first `size` entries of a kernel's vector, or all, as an array."""
        if self.compiled:
            return cast(Ints, vector)[:size].astype(np.int64, copy=False)
        return int_array(vector[:size])

    def run(self, entry: Callable[..., Result], *arguments: object) -> Result:
        """Call the kernel `entry` once."""
        return self.prepare(entry, *arguments)(*arguments)

    def prepare(self, entry: Function, *example: object) -> Function:
        """Return the kernel `entry`, ready to be called with arguments like `example`."""
        if not self.compiled:
            return entry
        from faircut.engine.runtime.compiler import compile_kernel

        return cast(Function, compile_kernel(entry, example))
