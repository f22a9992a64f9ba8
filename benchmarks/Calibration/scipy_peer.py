"""Runs SciPy's least_squares in the unit cube. It prints each point, and reads its residuals or "stop" from standard input."""

import contextlib
import sys

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.optimize import least_squares


class Stop(Exception):
    """The caller has seen enough of this problem."""


def residuals(point: NDArray[np.float64]) -> NDArray[np.float64]:
    print(*(repr(float(value)) for value in point), flush=True)
    words = sys.stdin.readline().split()
    if words in ([], ["stop"]):
        raise Stop
    return np.clip(np.nan_to_num(np.array([float(word) for word in words]), nan=1e100), -1e100, 1e100)


def main() -> None:
    print(scipy.__version__, flush=True)
    while line := sys.stdin.readline():
        dimension, seed = map(int, line.split())
        generator = np.random.default_rng(seed)
        with contextlib.suppress(Stop), np.errstate(all="ignore"):
            while True:
                least_squares(residuals, generator.random(dimension), bounds=(0, 1))


if __name__ == "__main__":
    main()
