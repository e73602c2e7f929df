"""States the theorem that was proved. It is written from the values that the proof used, never copied."""

from __future__ import annotations

import json

from .claim import GROUPS, Claim, CurvesClaim
from .fields import Field, Prime


def question(claim: Claim) -> str:
    notation, lists = claim.notation, claim.lists
    asked: dict[str, object] = {
        "command": "curves" if isinstance(lists, CurvesClaim) else "sunit",
        "field": notation.write(notation.field),
        "primes": [notation.write_prime(name) for name in claim.primes],
    }
    if not isinstance(lists, CurvesClaim):
        asked["coefficients"] = [notation.write(c) for c in lists.coefficients]
        return json.dumps(asked)
    if lists.conductor is not None:
        asked["conductor"] = notation.write_conductor(lists.conductor)
    if len(lists.groups) < len(GROUPS):
        asked["two_division"] = lists.groups
    return json.dumps(asked)


def answer(claim: Claim) -> str:
    lists = claim.lists
    if not isinstance(lists, CurvesClaim):
        return f"exactly the {lists.count} listed solutions"
    listed = "" if lists.curves is None else "listed "
    return f"exactly the {lists.j_count} listed j-invariants, and the {lists.curve_count} {listed}curves"


def field_in_words(claim: Claim, field: Field) -> str:
    notation = claim.notation
    if field.degree == 1:
        return "K is Q."
    ring = f"Q[{notation.variable}]/({notation.write(notation.field)})"
    return f"K is {ring}, of degree {field.degree} and discriminant {field.discriminant}."


def primes_in_words(claim: Claim, primes: list[Prime]) -> str:
    described = [
        f"P{number} = {claim.notation.write_prime(name) if name.element else f'the prime above {name.p}'}"
        f", of norm {prime.p**prime.f}"
        for number, (name, prime) in enumerate(zip(claim.primes, primes), 1)
    ]
    return f"S holds {'; '.join(described)}." if primes else "S is empty."


def objects_in_words(claim: Claim, field: Field, primes: list[Prime]) -> str:
    lists = claim.lists
    if not isinstance(lists, CurvesClaim):
        a, b = map(claim.notation.write, lists.coefficients)
        return f"The solutions are the ordered pairs (u, v) of S-units of K with ({a})*u + ({b})*v = 1."
    conditions = ["good reduction outside S"]
    if lists.conductor is not None:
        powers = [f"P{primes.index(field.named_prime(name)) + 1}^{n}" for name, n in lists.conductor]
        conditions.append(f"the conductor {' * '.join(powers) or 1}")
    if len(lists.groups) < len(GROUPS):
        conditions.append(f"a 2-division field whose group is {' or '.join(lists.groups)}")
    return f"The curves are the elliptic curves over K, up to K-isomorphism, with {' and '.join(conditions)}."


def theorem(claim: Claim, field: Field, primes: list[Prime]) -> list[str]:
    return [
        f"PROVED: {question(claim)} has {answer(claim)}.",
        field_in_words(claim, field),
        primes_in_words(claim, primes),
        objects_in_words(claim, field, primes),
    ]
