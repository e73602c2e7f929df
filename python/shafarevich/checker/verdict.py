"""Proves the claim of a certificate, and says what that proof assumes."""

import json

from . import curves, sunit
from .certificate import read
from .claim import CurvesClaim
from .fields import Field, pari, to_pari
from .refusals import require, step
from .statement import theorem

ASSUMED = (
    "the theorems of Matveev and Yu, the standard results that docs/proof.md lists, and that PARI and FLINT "
    "compute correctly"
)


def verify(path: str, certify: bool = False) -> str:
    """The statement that is proved. Otherwise this raises `Unreadable` or `NotProved`."""
    certificate = read(path)
    claim = certificate.claim
    certify = certify or not claim.assumes_grh
    pari.setrand(1)
    with step("claim"):
        require(claim.complete, "the list is not claimed to be complete")
        field = Field(to_pari(claim.notation.field))
        primes = [field.claimed_prime(name) for name in claim.primes]
        require(len(set(primes)) == len(primes), "a prime is repeated")
    if isinstance(claim.lists, CurvesClaim):
        curves.prove(certificate, claim.lists, field, primes, certify)
    else:
        sunit.prove(certificate, claim.lists, field, primes, certify)
    with step("lines", "line 2"):
        count = len(certificate.lines)
        require(count == certificate.line_count, f"{count} lines follow, not {certificate.line_count}")
    lines = [*theorem(claim, field, primes), f"Assumed: {ASSUMED}."]
    if certify:
        lines.append("GRH is not assumed: the class groups and units are certified.")
    else:
        lines.append("GRH is assumed, for class groups and units; --certify removes it.")
    if claim.unchecked:
        lines.append(f"Not checked: the members {json.dumps(claim.unchecked)}.")
    return "\n".join(lines)
