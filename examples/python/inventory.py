"""A noisy simulation from Python, through ctypes: when a shop should reorder, and how much.

    python3 inventory.py [path of libscbo.so]
"""
import ctypes
import random
import sys
from ctypes import POINTER, byref, c_char_p, c_double, c_int32, c_int64, c_void_p

SCBO_OK = 0
SIGNATURES: dict[str, list[type]] = {
    "scbo_create": [POINTER(c_void_p)],
    "scbo_add_integer": [c_void_p, c_char_p, c_int64, c_int64],
    "scbo_set_option": [c_void_p, c_char_p, c_char_p],
    "scbo_ask": [c_void_p, POINTER(c_int64), POINTER(c_double), c_int32],
    "scbo_trial_seed": [c_void_p, c_int64, POINTER(c_int64)],
    "scbo_tell": [c_void_p, c_int64, POINTER(c_double), c_int32],
    "scbo_best": [c_void_p, POINTER(c_double), c_int32, POINTER(c_double)],
}


def load(path: str) -> ctypes.CDLL:
    """Opens the library, and makes its errors exceptions."""
    library = ctypes.CDLL(path)
    library.scbo_last_error.restype = c_char_p
    library.scbo_destroy.argtypes = [c_void_p]
    library.scbo_destroy.restype = None

    def check(status: int) -> int:
        if status < 0:
            raise RuntimeError(library.scbo_last_error().decode())
        return status

    for name, arguments in SIGNATURES.items():
        getattr(library, name).argtypes = arguments
        getattr(library, name).restype = check
    return library


def daily_cost(reorder_at: int, quantity: int, seed: int, days: int = 2000) -> float:
    """An order costs 50 and takes three days; a unit costs 0.1 a night on the shelf, and 5 as a lost sale."""
    demands = random.Random(seed)
    stock, arrival, cost = quantity, -1, 0.0
    for day in range(days):
        stock += quantity if day == arrival else 0
        demand = demands.randint(0, 20)
        cost += 5 * max(demand - stock, 0)
        stock = max(stock - demand, 0)
        cost += 0.1 * stock
        if stock <= reorder_at and arrival <= day:
            arrival, cost = day + 3, cost + 50
    return cost / days


def main() -> None:
    scbo = load(sys.argv[1] if len(sys.argv) > 1 else "libscbo.so")
    study = c_void_p()
    scbo.scbo_create(byref(study))
    scbo.scbo_add_integer(study, b"reorder_at", 0, 100)
    scbo.scbo_add_integer(study, b"quantity", 40, 250)
    scbo.scbo_set_option(study, b"noise", b"unknown")
    scbo.scbo_set_option(study, b"budget", b"40")

    trial, seed, x, cost = c_int64(), c_int64(), (c_double * 2)(), c_double()
    while scbo.scbo_ask(study, byref(trial), x, 2) == SCBO_OK:
        scbo.scbo_trial_seed(study, trial, byref(seed))
        cost.value = daily_cost(int(x[0]), int(x[1]), seed.value)
        scbo.scbo_tell(study, trial, byref(cost), 1)

    scbo.scbo_best(study, x, 2, byref(cost))
    print(f"reorder_at = {x[0]:.0f}\nquantity = {x[1]:.0f}\ncost = {cost.value:.2f} a day")
    scbo.scbo_destroy(study)


if __name__ == "__main__":
    main()
