"""Times the installed library through its C interface, beside scikit-learn. Start it with run.sh."""
import ctypes
import json
import pathlib
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from statistics import mean, median

import numpy as np
from library import Array, Study, doubles

PREFIX = pathlib.Path(sys.argv[1])
LIBRARY = ctypes.CDLL(str(PREFIX / "lib/libscbo.so"))
SEEDS = range(1, 8)
Function = Callable[[Array], Array]


def hartmann(x: Array) -> Array:
    sharpness = np.array([[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14],
                          [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]])
    centres = 1e-4 * np.array([[1312, 1696, 5569, 124, 8283, 5886], [2329, 4135, 8307, 3736, 1004, 9991],
                               [2348, 1451, 3522, 2883, 3047, 6650], [4047, 8828, 8732, 5743, 1091, 381]])
    return np.asarray(-np.exp(-(sharpness * (x[..., None, :] - centres) ** 2).sum(-1)) @ np.array([1, 1.2, 3, 3.2]))


def chain(x: Array) -> Array:
    """Coupled and rippled, with its least value of 0 where every coordinate is 0.37."""
    s = x - 0.37
    return np.asarray((s ** 2 + np.sin(4 * (s + 0.5 * np.roll(s, 1, -1))) ** 2 / 8).sum(-1))


def sample(seed: int, count: int, dimension: int) -> Array:
    return np.asarray(np.random.default_rng(seed).random((count, dimension)))


def finish(study: Study, function: Function) -> tuple[list[float], float]:
    """The seconds of each suggestion until the study stops, and the least first output."""
    seconds, least = [], np.inf
    while (asked := study.ask())[0].size:
        outputs = function(asked[0])
        study.tell(outputs)
        seconds.append(asked[1])
        least = min(least, float(outputs.flat[0]))
    return seconds, least


def peer_fit(points: Array) -> float:
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels
    model = GaussianProcessRegressor(kernels.ConstantKernel() * kernels.Matern(np.ones(6), nu=2.5), normalize_y=True)
    start = time.perf_counter()
    model.fit(points, hartmann(points))
    return time.perf_counter() - start


def first_suggestion(points: Array, **options: object) -> tuple[Array, float]:
    study = Study(LIBRARY, 6, budget=1000, **options)
    study.add(points, hartmann(points))
    return study.ask()


def suggestion_with_refit(points: Array, **options: object) -> tuple[Array, float]:
    """The last tenth arrives after a first suggestion, which is enough to have the hyperparameters searched again."""
    study, known = Study(LIBRARY, 6, budget=1000, **options), 9 * len(points) // 10
    study.add(points[:known], hartmann(points[:known]))
    study.tell(hartmann(study.ask()[0]))
    study.add(points[known + 1:], hartmann(points[known + 1:]))
    return study.ask()


def suggestions() -> None:
    import sklearn
    print(f"| Hartmann-6 | Points | Ours, ms | scikit-learn {sklearn.__version__}'s fit, ms | Ratio |\n|---|---|---|---|---|")
    for count in (200, 500):
        sets = [sample(seed, count, 6) for seed in SEEDS]
        theirs = median(peer_fit(points) for points in sets)
        rows = {"a suggestion with a refit": median(suggestion_with_refit(points)[1] for points in sets),
                "the first suggestion": median(first_suggestion(points)[1] for points in sets)}
        if count == 500:
            rows["with a refit, model_points = 500"] = median(suggestion_with_refit(x, model_points=500)[1] for x in sets)
            rows["the first, model_points = 500"] = median(first_suggestion(x, model_points=500)[1] for x in sets)
        for name, ours in rows.items():
            print(f"| {name} | {count} | {1e3 * ours:.1f} | {1e3 * theirs:.0f} | {theirs / ours:.1f} |")


def studies() -> None:
    for budget in (100, 500):
        seconds = mean(mean(finish(Study(LIBRARY, 6, budget=budget, seed=seed), hartmann)[0]) for seed in SEEDS[:3])
        print(f"Mean suggestion over a default study of {budget} runs: {1e3 * seconds:.2f} ms")


def threads() -> None:
    for room in (300, 500):
        runs = [[suggestion_with_refit(sample(seed, 500, 6), threads=count, model_points=room) for count in (1, 2)]
                for seed in 3 * list(SEEDS)]
        gain = median(alone[1] / shared[1] for alone, shared in runs)
        same = all(np.array_equal(alone[0], shared[0]) for alone, shared in runs)
        print(f"Two threads, 500 points, model_points = {room}: {gain:.2f} times as fast; identical proposals: {same}")


def large() -> None:
    points, probes = sample(1, 5000, 10), sample(2, 500, 10)
    for room in (300, 1500):
        study = Study(LIBRARY, 10, budget=60, model_points=room)
        study.add(points, chain(points))
        error = np.sqrt(np.mean([(study.predict(x) - chain(x)) ** 2 for x in probes])) / chain(probes).std()
        seconds, least = finish(study, chain)
        print(f"5,000 points in 10 dimensions, model_points = {room}: mean {mean(seconds):.3f} s, longest {max(seconds):.3f} s, "
              f"whole process {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB; "
              f"prediction error {error:.2f} of the deviation; regret 60 runs later {least:.1e}")


def calibration() -> None:
    for outputs in (5000, 20000, 80000):
        t = np.linspace(0, 1, outputs)

        def signal(x: Array) -> Array:
            return np.asarray(sum((0.5 + x[k]) * np.sin((6 + 5 * k + 8 * x[k + 1]) * t) for k in range(0, 8, 2)))

        # The model cannot follow the drift, so the study keeps searching for a better fit.
        measured, sigmas = signal(np.linspace(0.2, 0.8, 8)) + t ** 8, np.full(outputs, 0.01)
        study = Study(LIBRARY, 8, budget=100)
        study.call("set_observations", doubles(measured)[0], *doubles(sigmas))
        seconds = finish(study, signal)[0]
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
        print(f"Calibration of 8 parameters to {outputs} outputs, {len(seconds)} runs: mean {1e3 * mean(seconds):.1f} ms, "
              f"longest {1e3 * max(seconds):.0f} ms, whole process {megabytes:.0f} MB")


def pulmonary() -> None:
    study = pathlib.Path(__file__).parents[2] / "examples/pulmonary/study.toml"
    whole, solves = [], []
    for _ in SEEDS:
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            subprocess.run([PREFIX / "bin/scbo", "run", study, "--out", folder], check=True, capture_output=True)
            whole.append(time.perf_counter() - start)
        solves.append(json.loads(subprocess.check_output([PREFIX / "bin/scbo", "simulate", "pulmonary", "--json"]))["seconds"])
    print(f"scbo run of the pulmonary calibration, with its report: {median(whole):.2f} s; "
          f"one solve: {1e3 * median(solves):.1f} ms")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {part.__name__: part for part in (suggestions, studies, threads, large, calibration, pulmonary)}
    if len(sys.argv) == 3:
        parts[sys.argv[2]]()
    else:
        # A process for each, so that each peak of memory is its own.
        for name in parts:
            subprocess.run([sys.executable, __file__, PREFIX, name], check=True)
