"""Makes every call of the header with each argument wrong in turn, on a fresh study and on a running one.

    every_call.py PREFIX
"""
import ctypes
import sys
from collections.abc import Callable, Iterator
from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p
from pathlib import Path

import header

PREFIX = Path(sys.argv[1])
LIBRARY = ctypes.CDLL(str(PREFIX / "lib/libscbo.so"))
LIBRARY.scbo_last_error.restype = c_char_p
STATUS = header.constants(header.read(PREFIX))
CALLS = header.calls(header.read(PREFIX))

NUMBERS = {"n": 2, "m": 3, "count": 2, "size": 4096, "trial": 9, "budget": 3, "level": 2, "abi_version": 1, "upper": 2}
TEXTS = {"column": b"p_MPA_mmHg", "path": b"written.txt", "value": b"1"}
LENGTHS = {"n", "m", "count", "size", "index", "trial"}
# Results that the header lets the caller decline, and inputs that it calls optional.
MAY_BE_NULL = {"user", "logger", "sigmas", "positions", "value", "errors", "trial", "deviation", "probability", "state",
               "feasible", "mean", "lower", "upper", "chi_square", "degrees_of_freedom", "name", "median", "reliability",
               "coverage", "error", "count", "variance", "time_constant", "seconds", "added", "losses"}
CALLBACKS = {
    "scbo_logger": ctypes.CFUNCTYPE(None)(lambda: None),
    "scbo_objective": ctypes.CFUNCTYPE(c_double)(lambda: 1.0),
    "scbo_simulation": ctypes.CFUNCTYPE(c_int32)(lambda: 1),
}


def doubles(*values: float) -> ctypes.Array[c_double]:
    """Longer than any length that the library could mistake for a right one."""
    return (c_double * 2048)(*values)


def fresh_study() -> c_void_p:
    study = c_void_p()
    LIBRARY.scbo_create(ctypes.byref(study))
    for name in b"a", b"b":
        LIBRARY.scbo_add_real(study, name, c_double(0), c_double(2))
    LIBRARY.scbo_set_option(study, b"method", b"random")
    LIBRARY.scbo_set_option(study, b"budget", b"3")
    LIBRARY.scbo_set_observations(study, doubles(1, 1, 2.1), None, 3)
    return study


def running_study() -> c_void_p:
    study = fresh_study()
    for i in range(8):
        a, b = i / 4, (5 * i % 8) / 4
        LIBRARY.scbo_add_result(study, doubles(a, b), 2, doubles(a, b, a + b), 3)
    assert LIBRARY.scbo_ask(study, doubles(), doubles(), 2) == 0
    return study


def solved_model() -> c_void_p:
    model = c_void_p()
    assert LIBRARY.scbo_model_create(ctypes.byref(model), b"pulmonary") == 0 and LIBRARY.scbo_model_run(model, c_int64(0)) == 0
    return model


def plausible(name: str, kind: str) -> object:
    scalars = {"int32_t": c_int32, "int64_t": c_int64, "double": c_double}
    if kind in scalars:
        return scalars[kind](NUMBERS.get(name, 0))
    if kind == "const char *":
        return TEXTS.get(name, b"a")
    if kind == "const char *const *":
        return (c_char_p * 2)(b"one", b"two")
    return CALLBACKS.get(kind) or (doubles(2, 2) if name == "upper" else doubles(0.5, 1, 1.5))


def mistakes(name: str, kind: str) -> Iterator[tuple[object, bool]]:
    """Wrong values for an argument, each with whether it has to be refused."""
    if kind in ("scbo_study *", "scbo_model *"):
        yield from ((None, True), (c_void_p(0xDEADBEE0), True))
    elif kind in ("int32_t", "int64_t"):
        wide = c_int64 if kind == "int64_t" else c_int32
        yield from ((wide(-1), name in LENGTHS), (wide(0), False), (wide(-2**31), name in LENGTHS))
        if name != "budget":
            yield wide(2**31 - 1), name in LENGTHS - {"size"}
    elif kind == "double":
        yield from ((c_double(float("nan")), False), (c_double(float("inf")), False))
    else:
        yield None, name not in MAY_BE_NULL
        if kind == "const char *":
            yield from ((b"\xff\xfe", True), (b"", False), (b"x" * 10000, False))
        elif kind == "const char *const *":
            yield (c_char_p * 2)(b"one", None), True
        elif kind == "const double *":
            yield doubles(float("nan"), float("inf"), -1e308), False


def attempt(function: str, make: Callable[[], c_void_p], wrong: str = "", value: object = None, refuse: bool = False) -> None:
    handle = make()
    arguments = [
        value if name == wrong else handle if kind in ("scbo_study *", "scbo_model *") else plausible(name, kind)
        for name, kind in CALLS[function].arguments.items()
    ]
    status = getattr(LIBRARY, function)(*arguments)
    message = LIBRARY.scbo_last_error().decode()
    if status == STATUS["SCBO_ERROR_INTERNAL"] or (refuse and status >= 0) or (status < 0 and not message):
        sys.exit(f"{function} with {wrong} = {value!r:.40} returned {status}: {message}")
    LIBRARY.scbo_destroy(handle)
    LIBRARY.scbo_model_destroy(handle)


def main() -> None:
    for function, call in CALLS.items():
        if call.result == "int" and call.arguments:
            for make in [solved_model] if function.startswith("scbo_model_") else [fresh_study, running_study]:
                attempt(function, make)
                for name, kind in call.arguments.items():
                    for value, refuse in mistakes(name, kind):
                        attempt(function, make, name, value, refuse)


if __name__ == "__main__":
    main()
