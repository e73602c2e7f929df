"""Claims that are proved conductor by conductor. One line of the file is held at a time."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from .certificate import Parts
from .claim import CurvesClaim, ListedCurve, TableClaim
from .conductors import Ideal, ideal_of, matched, norm, of_curves, of_table
from .curves import check_count, check_curves, check_j_invariants, find, read_traces, whole_class_group
from .fields import Element, Field, Prime
from .refusals import require, step
from .rules import Rules


@dataclass
class Tally:
    """What the proof of a table has met."""

    unchecked: set[str]
    ideals: int = 0
    conductors: int = 0  # The ideals that have a curve.
    least_norm: int | None = None  # Of those.


def rules_of(ideal: Ideal, field: Field, groups: list[str], traces: dict[Prime, int]) -> Rules:
    # The order of a set would change from run to run, and with it PARI's choices.
    primes = sorted(dict(ideal), key=lambda prime: (prime.p, field.primes_above(prime.p).index(prime)))
    return Rules(field, primes, dict(ideal), groups, traces)


def prove_table(parts: Parts, claim: TableClaim, field: Field, certify: bool) -> Tally:
    class_group, tally, total = whole_class_group(field, certify), Tally(set()), 0
    for part, ideal in matched(parts, lambda: of_table(claim, field), field):
        assert ideal is not None
        where = part.proof.where
        with step("conductors", where):
            rules = rules_of(ideal, field, claim.groups, {})
        check_curves(find(rules, class_group, part.proof, where), part.curves, where)
        total += len(part.curves)
        tally.ideals += 1
        tally.unchecked |= part.unchecked
        if part.curves:
            tally.conductors += 1
            tally.least_norm = tally.least_norm or norm(ideal)
    check_count(claim.curve_count, total)
    return tally


def by_conductor(claim: CurvesClaim, primes: list[Prime]) -> dict[Ideal | None, list[ListedCurve]]:
    """The listed curves, by the line that each says it belongs to."""
    curves: dict[Ideal | None, list[ListedCurve]] = defaultdict(list)
    for listed in claim.curves or []:
        exponents = listed.conductor_exponents or []
        require(len(exponents) == len(primes), "a curve does not have one exponent for each prime")
        curves[None if claim.conductors is None else ideal_of(zip(primes, exponents))].append(listed)
    return curves


def prove_curves(parts: Parts, claim: CurvesClaim, field: Field, primes: list[Prime], certify: bool) -> None:
    with step("claim"):
        ideals, traces = of_curves(claim, field, primes), read_traces(claim, field)
        listed = by_conductor(claim, primes)
        require(listed.keys() <= ideals, "a curve has a conductor that is not wanted")
    class_group = whole_class_group(field, certify)
    counts: Counter[str] = Counter()
    elements: dict[str, Element] = {}
    for part, ideal in matched(parts, lambda: [ideals], field):
        where, curves = part.proof.where, listed[ideal]
        with step("conductors", where):
            if ideal is None:
                rules = Rules(field, primes, None, claim.groups, traces)
            else:
                rules = rules_of(ideal, field, claim.groups, traces)
                # They were sorted by these exponents, and Tate's algorithm must find this conductor.
                curves = [replace(curve, conductor_exponents=None) for curve in curves]
        found = find(rules, class_group, part.proof, where)
        if claim.curves is not None:
            check_curves(found, curves, f"line 1, with {where}")
        counts.update(found.counts)
        elements.update(found.elements)
    check_j_invariants(claim, field, {name: elements[name] for name in counts})
    check_count(claim.curve_count, sum(counts.values()))
