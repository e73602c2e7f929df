"""Reads the first line of a certificate. Each member is part of the theorem, or a remark, or is refused."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from . import remarks
from .notation import Notation, Polynomial, PrimeName, PrimePower
from .values import MOST_GENERATORS, expect, integer, items, members, natural, typed

GROUPS = ("trivial", "C2", "C3", "S3")
OF_ANY_CLAIM = ("format_version", "command", "field", "primes", "counts", "assumes_grh", "complete")
OF_CURVES = (*OF_ANY_CLAIM, "conductor", "two_division", "j_invariants", "curves", *remarks.OF_CURVES)
OF_SUNIT = (*OF_ANY_CLAIM, "coefficients", "generators", "solutions", *remarks.OF_ANY_CLAIM)
OF_A_CURVE = (
    *("ainvs", "j", "conductor_norm", "conductor_exponents", "conductor", "discriminant_norm"),
    *("two_division", "globally_minimal", "non_minimal_prime", *remarks.OF_A_CURVE),
)


@dataclass
class ListedCurve:
    ainvs: list[Polynomial]
    j: Polynomial
    conductor_norm: int
    conductor_exponents: list[int]
    conductor: list[PrimePower] | None
    discriminant_norm: int
    two_division: str
    globally_minimal: bool
    non_minimal_prime: PrimeName | None


@dataclass
class CurvesClaim:
    conductor: list[PrimePower] | None
    groups: list[str]
    j_count: int
    curve_count: int
    j_invariants: list[Polynomial]
    curves: list[ListedCurve] | None


@dataclass
class SUnitClaim:
    coefficients: list[Polynomial]
    count: int
    solutions: list[list[Polynomial]]
    generators: list[Polynomial] | None
    exponents: list[list[list[int]]]  # With generators: for each solution, those of x and of y.


@dataclass
class Claim:
    notation: Notation
    primes: list[PrimeName]
    lists: CurvesClaim | SUnitClaim
    complete: bool
    assumes_grh: bool
    unchecked: list[str]


def group(text: Any) -> str:
    expect(text in GROUPS, f"{text!a:.40} is not a 2-division group")
    return str(text)


def listed_curve(row: dict[str, Any], notation: Notation) -> ListedCurve:
    return ListedCurve(
        [notation.element(a) for a in items(row["ainvs"], 5, 5)],
        notation.element(row["j"]),
        integer(row["conductor_norm"]),
        [natural(f) for f in items(row["conductor_exponents"])],
        notation.conductor(row["conductor"]) if "conductor" in row else None,
        integer(row["discriminant_norm"]),
        group(row["two_division"]),
        typed(row["globally_minimal"], bool),
        None if row["non_minimal_prime"] is None else notation.prime(row["non_minimal_prime"]),
    )


def curves_claim(claim: dict[str, Any], notation: Notation) -> tuple[CurvesClaim, set[str]]:
    """The lists, and the names of the remarks beside them."""
    unchecked = remarks.among(members(claim, OF_CURVES), remarks.OF_CURVES)
    counts = members(claim["counts"], ("j_invariants", "curves", *remarks.OF_COUNTS))
    rows = [members(row, OF_A_CURVE) for row in items(claim.get("curves", []))]
    unchecked |= remarks.among(counts, remarks.OF_COUNTS)
    unchecked.update(name for row in rows for name in remarks.among(row, remarks.OF_A_CURVE))
    groups = [group(text) for text in items(claim.get("two_division", list(GROUPS)), least=1)]
    expect(len(set(groups)) == len(groups), "a 2-division group is repeated")
    lists = CurvesClaim(
        notation.conductor(claim["conductor"]) if "conductor" in claim else None,
        groups,
        natural(counts["j_invariants"]),
        natural(counts["curves"]),
        [notation.element(j) for j in items(claim["j_invariants"])],
        [listed_curve(row, notation) for row in rows] if "curves" in claim else None,
    )
    return lists, unchecked


def sunit_claim(claim: dict[str, Any], notation: Notation) -> tuple[SUnitClaim, set[str]]:
    unchecked = remarks.among(members(claim, OF_SUNIT), remarks.OF_ANY_CLAIM)
    generators, columns = None, []
    if "generators" in claim:
        generators = [notation.element(text) for text in items(claim["generators"], 1, 2 * MOST_GENERATORS)]
        columns = ["x_exponents", "y_exponents"]
    rows = [members(row, ("x", "y", *columns)) for row in items(claim["solutions"])]
    lists = SUnitClaim(
        [notation.element(text) for text in items(claim["coefficients"], 2, 2)],
        natural(members(claim["counts"], ("solutions",))["solutions"]),
        [[notation.element(row[name]) for name in "xy"] for row in rows],
        generators,
        [[[typed(e, int) for e in items(row[name])] for name in columns] for row in rows],
    )
    return lists, unchecked


def read_claim(claim: dict[str, Any]) -> Claim:
    expect(typed(claim["format_version"], int) == 1, "the claim has an unknown format version")
    expect(claim["command"] in ("curves", "sunit"), "only `curves` and `sunit` have certificates")
    notation = Notation.of_field(claim["field"])
    lists, unchecked = (curves_claim if claim["command"] == "curves" else sunit_claim)(claim, notation)
    primes = [notation.prime(text) for text in items(claim["primes"], most=MOST_GENERATORS)]
    complete, assumes_grh = claim.get("complete") is True, typed(claim["assumes_grh"], bool)
    return Claim(notation, primes, lists, complete, assumes_grh, sorted(unchecked))
