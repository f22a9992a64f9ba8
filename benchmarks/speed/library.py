"""The few calls of the C interface that the speed benchmark makes."""
import ctypes
import time

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def doubles(values: Array) -> tuple[ctypes.c_void_p, int]:
    return ctypes.c_void_p(values.ctypes.data), values.size


class Study:
    """A study in the unit cube, on the built-in kernels."""

    def __init__(self, library: ctypes.CDLL, dimension: int, **options: object) -> None:
        self.library, self.dimension, self.handle = library, dimension, ctypes.c_void_p()
        self.trial = ctypes.c_int64()
        library.scbo_last_error.restype = ctypes.c_char_p
        library.scbo_create(ctypes.byref(self.handle))
        for j in range(dimension):
            self.call("add_real", f"x{j}".encode(), ctypes.c_double(0), ctypes.c_double(1))
        defaults: dict[str, object] = {"linear_algebra": "builtin"}
        for name, value in (defaults | options).items():
            self.call("set_option", name.encode(), str(value).encode())

    def __del__(self) -> None:
        self.library.scbo_destroy(self.handle)

    def call(self, name: str, *arguments: object) -> int:
        status: int = getattr(self.library, f"scbo_{name}")(self.handle, *arguments)
        if status < 0:
            raise RuntimeError(self.library.scbo_last_error().decode())
        return status

    def add(self, points: Array, values: Array) -> None:
        for point, value in zip(points, values):
            outputs = np.array(value, ndmin=1)
            self.call("add_result", *doubles(point), *doubles(outputs))

    def ask(self) -> tuple[Array, float]:
        """The point, which is empty when the study is over, and the seconds that it took."""
        point = np.empty(self.dimension)
        start = time.perf_counter()
        status = self.call("ask", ctypes.byref(self.trial), *doubles(point))
        return point[:0] if status else point, time.perf_counter() - start

    def tell(self, value: Array) -> None:
        outputs = np.array(value, ndmin=1)
        self.call("tell", self.trial, *doubles(outputs))

    def predict(self, point: Array) -> float:
        mean, deviation = ctypes.c_double(), ctypes.c_double()
        self.call("predict", *doubles(point), ctypes.byref(mean), ctypes.byref(deviation), None, None)
        return mean.value
