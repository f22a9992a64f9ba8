"""Runs SciPy's dual annealing in the unit cube. Usage: scipy_driver.py DIMENSION BUDGET SEED

It prints each point and reads its value from standard input.
"""
import sys
from collections.abc import Iterable

from scipy.optimize import dual_annealing


def evaluate(point: Iterable[float]) -> float:
    print(*(float(x) for x in point), flush=True)
    return float(sys.stdin.readline() or sys.exit())


if __name__ == "__main__":
    dimension, budget, seed = map(int, sys.argv[1:])
    dual_annealing(evaluate, [(0, 1)] * dimension, maxfun=budget, seed=seed)
