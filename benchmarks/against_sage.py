"""Print the CPU seconds that Sage's own functions take, subprocesses included and start-up not."""

import json
from collections.abc import Callable, Sized

from sage.all import QQ, ZZ, EllipticCurves_with_good_reduction_outside_S, NumberField, cputime, polygen
from sage.rings.number_field.S_unit_solver import solve_S_unit_equation


def seconds(job: Callable[[], Sized]) -> float:
    start = cputime(subprocesses=True)
    if not job():
        raise RuntimeError("Sage found nothing")
    return float(cputime(start))


def unit_equation(constant: int, linear: int) -> float:
    x = polygen(QQ)
    field = NumberField(x**2 + linear * x + constant, "a")
    primes = field.primes_above(2)
    return seconds(lambda: solve_S_unit_equation(field, primes))


curves = seconds(lambda: EllipticCurves_with_good_reduction_outside_S([ZZ(2), ZZ(3)]))
print(json.dumps([curves, unit_equation(-1, -1), unit_equation(7, 0)]))
