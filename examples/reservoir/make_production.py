#!/usr/bin/env python3
"""Writes production.csv: monthly readings of a finely stepped simulation, plus Gaussian noise.

The arguments are the command that starts scbo, by default "scbo".
"""

import csv
import random
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
TRUTH = {"porosity": 0.18, "permeability_factor": 2.5, "oil_viscosity": 0.005, "water_exponent": 2.6}
DAYS_BETWEEN_READINGS = 30
SEED = 1


def simulate(command: list[str], settings: dict[str, object]) -> list[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "series.csv"
        options = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
        subprocess.run([*command, "simulate", "reservoir", *options, "--output", str(output)], check=True)
        with output.open(newline="") as source:
            return list(csv.DictReader(source))


def main() -> None:
    study = tomllib.loads((HERE / "history-match.toml").read_text(encoding="utf-8"))
    sigmas: dict[str, float] = study["observations"]["sigma"]
    rows = simulate(sys.argv[1:] or ["scbo"], {**study["simulator"]["settings"], **TRUTH, "refinement": 4})
    generator = random.Random(SEED)
    with (HERE / "production.csv").open("w", newline="") as target:
        writer = csv.writer(target, lineterminator="\n")
        writer.writerow(["day", *sigmas])
        for row in rows[DAYS_BETWEEN_READINGS - 1::DAYS_BETWEEN_READINGS]:
            readings = [float(row[name]) + generator.gauss(0.0, sigma) for name, sigma in sigmas.items()]
            writer.writerow([row["day"], *(f"{value:.2f}" for value in readings)])


if __name__ == "__main__":
    main()
