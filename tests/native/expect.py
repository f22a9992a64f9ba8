"""Runs a program in an empty folder, and checks its exit status and the numbers that it prints.

    expect.py [LABEL VALUE TOLERANCE]... -- PROGRAM [ARGUMENT]...

The output must hold "LABEL = number", with the number within TOLERANCE of VALUE.
"""
import re
import subprocess
import sys
import tempfile


def check(output: str, expectations: list[str]) -> None:
    for label, value, tolerance in zip(expectations[::3], expectations[1::3], expectations[2::3], strict=True):
        found = re.search(rf"\b{re.escape(label)} *= *([-+]?[0-9.]+([Ee][-+]?[0-9]+)?)", output)
        if found is None or not abs(float(found[1]) - float(value)) <= float(tolerance):
            sys.exit(f"Expected {label} = {value} within {tolerance}, in:\n{output}")


def main() -> None:
    split = sys.argv.index("--")
    with tempfile.TemporaryDirectory() as folder:
        output = subprocess.run(sys.argv[split + 1:], cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout
    print(output)
    check(output, sys.argv[1:split])


if __name__ == "__main__":
    main()
