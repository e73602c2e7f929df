"""States the theorem that was proved. It is written from the values that the proof used, never copied."""

from __future__ import annotations

import json

from .claim import GROUPS, Claim, CurvesClaim, SUnitClaim, TableClaim
from .fields import Field, Prime
from .notation import PrimeName, PrimePower
from .parts import Tally


def question(claim: Claim, lists: CurvesClaim | SUnitClaim) -> str:
    notation = claim.notation
    asked: dict[str, object] = {
        "command": "curves" if isinstance(lists, CurvesClaim) else "sunit",
        "field": notation.write(notation.field),
        "primes": [notation.write_prime(name) for name in claim.primes],
    }
    if not isinstance(lists, CurvesClaim):
        asked["coefficients"] = [notation.write(c) for c in lists.coefficients]
        return json.dumps(asked)
    if lists.conductors_member is not None:
        texts = [notation.write_conductor(powers) for powers in lists.conductors or []]
        asked[lists.conductors_member] = texts if lists.conductors_member == "conductors" else texts[0]
    if len(lists.groups) < len(GROUPS):
        asked["two_division"] = lists.groups
    if lists.traces:
        asked["with_traces"] = [{"prime": notation.write_prime(name), "trace": a} for name, a in lists.traces]
    return json.dumps(asked)


def answer(lists: CurvesClaim | SUnitClaim) -> str:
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


def prime_in_words(claim: Claim, name: PrimeName) -> str:
    return claim.notation.write_prime(name) if name.element else f"the prime above {name.p}"


def primes_in_words(claim: Claim, primes: list[Prime]) -> str:
    described = [
        f"P{number} = {prime_in_words(claim, name)}, of norm {prime.p**prime.f}"
        for number, (name, prime) in enumerate(zip(claim.primes, primes), 1)
    ]
    return f"S holds {'; '.join(described)}." if primes else "S is empty."


def curves_in_words(conditions: list[str], groups: list[str]) -> str:
    if len(groups) < len(GROUPS):
        conditions = [*conditions, f"a 2-division field whose group is {' or '.join(groups)}"]
    return f"The curves are the elliptic curves over K, up to K-isomorphism, with {' and '.join(conditions)}."


def objects_in_words(claim: Claim, lists: CurvesClaim | SUnitClaim, field: Field, primes: list[Prime]) -> str:
    if not isinstance(lists, CurvesClaim):
        a, b = map(claim.notation.write, lists.coefficients)
        return f"The solutions are the ordered pairs (u, v) of S-units of K with ({a})*u + ({b})*v = 1."

    def product(powers: list[PrimePower]) -> str:
        return " * ".join(f"P{primes.index(field.named_prime(name)) + 1}^{n}" for name, n in powers) or "1"

    conditions = ["good reduction outside S"]
    if lists.conductors is not None:
        relation = "a conductor that divides" if lists.takes_divisors else "the conductor"
        conditions.append(f"{relation} {' or '.join(map(product, lists.conductors))}")
    conditions += [f"the trace {a} at {prime_in_words(claim, name)}" for name, a in lists.traces]
    return curves_in_words(conditions, lists.groups)


def theorem(claim: Claim, lists: CurvesClaim | SUnitClaim, field: Field, primes: list[Prime]) -> list[str]:
    return [
        f"PROVED: {question(claim, lists)} has {answer(lists)}.",
        field_in_words(claim, field),
        primes_in_words(claim, primes),
        objects_in_words(claim, lists, field, primes),
    ]


def table_theorem(claim: Claim, table: TableClaim, field: Field, tally: Tally) -> list[str]:
    asked: dict[str, object] = {"command": "table", "field": claim.notation.write(claim.notation.field)}
    asked.update(min_norm=table.min_norm, max_norm=table.max_norm)
    if table.prime_conductors:
        asked["prime_conductors"] = True
    if len(table.groups) < len(GROUPS):
        asked["two_division"] = table.groups
    kind = "a conductor that is a prime ideal" if table.prime_conductors else "a conductor"
    least = "" if tally.least_norm is None else f" The least norm among those is {tally.least_norm}."
    return [
        f"PROVED: {json.dumps(asked)} has exactly the {table.curve_count} listed curves.",
        field_in_words(claim, field),
        curves_in_words([f"{kind} of norm from {table.min_norm} to {table.max_norm}"], table.groups),
        f"Ideals that could be such a conductor: {tally.ideals}. With a curve: {tally.conductors}.{least}",
    ]
