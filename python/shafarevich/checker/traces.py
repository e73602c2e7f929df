"""C11: the trace of Frobenius of a curve at a prime."""

from typing import Any

from .fields import pari
from .local import LocalClasses
from .refusals import require

# PARI's count can loop over a small residue field that is not prime, so those are gone through here.
MOST_COUNTED = 2**16


def trace(curve: Any, squares: LocalClasses) -> int:
    """At the prime of the local square classes. It is 1, -1 or 0 if the reduction is bad."""
    field, prime = squares.field, squares.prime
    exponent, _, change, _ = pari.elllocalred(curve, prime.ideal)
    if exponent > 1:
        return 0
    if exponent == 1:
        return -1 if any(squares.of(-field.from_pari(curve[10]))) else 1  # PARI's c6
    minimal = pari.ellchangecurve(curve, change)
    ainvs = [pari.nfmodpr(field.nf, minimal[i], squares.reduction) for i in range(5)]
    reduced, size = pari.ellinit(ainvs), int(prime.p**prime.f)
    require(len(reduced) > 0, "PARI gave a model that is not minimal")
    is_small = prime.f > 1 and size <= MOST_COUNTED
    return size + 1 - (count_points(ainvs, size) if is_small else int(pari.ellcard(reduced)))


def count_points(ainvs: list[Any], size: int) -> int:
    a1, a2, a3, a4, a6 = ainvs
    generator = pari.ffprimroot(pari.ffgen(a1))
    require(pari.fforder(generator) == size - 1, "PARI gave a false generator of a residue field")
    count = 1
    for x in [0 * generator, *pari.powers(generator, size - 2)]:
        # The points above x are the roots of y^2 + by = c.
        b, c = a1 * x + a3, ((x + a2) * x + a4) * x + a6
        discriminant = b**2 + 4 * c
        if discriminant == 0:
            count += 1
        elif pari.issquare(discriminant) if size % 2 else pari.trace(c / discriminant) == 0:
            count += 2
    return count
