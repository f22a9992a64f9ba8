#!/usr/bin/env python3
"""Writes measurements.csv: an independent solver's waveforms plus Gaussian noise at 10 dB. Prints each column's noise level."""

import csv
import math
import random
import statistics
from pathlib import Path

HERE = Path(__file__).resolve().parent
TRUTH = HERE / "../../tests/Physics.Tests/Pulmonary/reference-truth.csv"
SIGNAL_TO_NOISE = 10.0  # in power, which is 10 dB
SEED = 1


def main() -> None:
    with TRUTH.open(newline="") as source:
        names, *rows = csv.reader(line for line in source if not line.startswith("#"))
    times, *signals = ([float(cell) for cell in column] for column in zip(*rows))
    sigmas = [statistics.pstdev(signal) / math.sqrt(SIGNAL_TO_NOISE) for signal in signals]
    generator = random.Random(SEED)
    noisy = [[value + generator.gauss(0.0, sigma) for value in signal] for signal, sigma in zip(signals, sigmas)]

    with (HERE / "measurements.csv").open("w", newline="") as target:
        writer = csv.writer(target, lineterminator="\n")
        writer.writerow(names)
        writer.writerows([f"{time:.8f}", *(f"{value:.5f}" for value in values)] for time, *values in zip(times, *noisy))
    for name, sigma in zip(names[1:], sigmas):
        print(f"{name} = {sigma:.4g}")


if __name__ == "__main__":
    main()
