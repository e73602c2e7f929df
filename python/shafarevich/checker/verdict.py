"""Proves the claim of a certificate, and says what that proof assumes."""

import json

from . import curves, sunit
from .certificate import CurvesClaim, read
from .fields import Field, pari, to_pari
from .refusals import require, step

ASSUMED = (
    "the theorems of Matveev and Yu, the standard results that docs/proof.md lists, and that PARI and FLINT "
    "compute correctly"
)


def verify(path: str, certify: bool = False) -> str:
    """The statement that is proved. Otherwise this raises `Unreadable` or `NotProved`."""
    certificate = read(path)
    certify = certify or not certificate.assumes_grh
    pari.setrand(1)
    with step("claim"):
        require(certificate.complete, "the list is not claimed to be complete")
        field = Field(to_pari(certificate.field))
        primes = [field.named_prime(name) for name in certificate.primes]
        require(len(set(primes)) == len(primes), "a prime is repeated")
    if isinstance(certificate.claim, CurvesClaim):
        answer = curves.prove(certificate, certificate.claim, field, primes, certify)
    else:
        answer = sunit.prove(certificate, certificate.claim, field, primes, certify)
    with step("lines", "line 2"):
        count = len(certificate.lines)
        require(count == certificate.line_count, f"{count} lines follow, not {certificate.line_count}")
    lines = [f"PROVED: {certificate.question} has {answer}.", f"Assumed: {ASSUMED}."]
    if certify:
        lines.append("GRH is not assumed: the class groups and units are certified.")
    else:
        lines.append("GRH is assumed, for class groups and units; --certify removes it.")
    if certificate.unchecked:
        lines.append(f"Not checked: the members {json.dumps(certificate.unchecked)}.")
    return "\n".join(lines)
