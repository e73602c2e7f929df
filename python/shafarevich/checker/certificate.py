"""Reads docs/certificate-format.md into integers and rationals. No text of the file gets any further."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from flint import fmpq, fmpz

from .refusals import Unreadable

MOST_BYTES = 2**30
MOST_BYTES_IN_A_LINE = 2**28
MOST_DIGITS = 100_000
MOST_DIGITS_IN_A_FIELD = 1000
MOST_DIGITS_IN_A_PRIME = 100
MOST_DEGREE = 40
MOST_NESTING = 200
MOST_GENERATORS = 200

GROUPS = ("trivial", "C2", "C3", "S3")
RATIONAL = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")
VARIABLE = re.compile(r"[^\W\d]\w*")
MONOMIAL = re.compile(rf"(?:([0-9/]+)\*)?({VARIABLE.pattern})(?:\^([0-9]{{1,3}}))?")

T = TypeVar("T")
Polynomial = list[fmpq]  # The constant term is first.


class PrimeName(NamedTuple):
    p: int
    element: Polynomial


class Point(NamedTuple):
    real: fmpq
    imaginary: fmpq


class Power(NamedTuple):
    base: Polynomial
    exponent: int


class PrimePower(NamedTuple):
    prime: PrimeName
    exponent: int


class Bound(NamedTuple):
    place: int
    level: int


class Split(NamedTuple):
    place: int
    level: int
    parts: list[list[Split]]


@dataclass
class Advice:
    """How to solve one equation."""

    generators: list[list[Power]]  # g_0, g_1, ..., g_r
    torsion_order: int
    places: list[list[PrimeName | Point]]
    bounds: list[Bound]
    tree: list[Split]


@dataclass
class Line:
    where: str
    field: Polynomial
    base_root: Polynomial
    small: str | None
    advice: Advice | None


@dataclass
class ListedCurve:
    ainvs: list[Polynomial]
    j: Polynomial
    conductor_norm: int
    conductor_exponents: list[int]
    discriminant_norm: int
    two_division: str
    globally_minimal: bool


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


@dataclass
class Certificate:
    question: str
    field: Polynomial
    primes: list[PrimeName]
    claim: CurvesClaim | SUnitClaim
    complete: bool
    assumes_grh: bool
    unchecked: list[str]
    completing_primes: list[PrimeName]
    line_count: int
    lines: list[Line]


def expect(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Unreadable(otherwise)


def typed(value: Any, kind: type[T]) -> T:
    if type(value) is not kind:
        raise Unreadable(f"expected {kind.__name__}, found {value!r:.40}")
    return value


def items(value: Any, least: int = 0, most: int = MOST_BYTES) -> list[Any]:
    expect(least <= len(typed(value, list)) <= most, f"a list has the wrong length, {len(value)}")
    return list(value)


def natural(value: Any) -> int:
    expect(typed(value, int) >= 0, "a count, position or level is negative")
    return int(value)


def rational(text: Any, digits: int = MOST_DIGITS) -> fmpq:
    expect(len(typed(text, str)) <= digits, f"a number has more than {digits} digits")
    match = RATIONAL.fullmatch(text)
    if match is None:
        raise Unreadable(f"{text!r:.40} is not a rational number")
    return fmpq(fmpz(match[1]), fmpz(match[2] or 1))


def integer(text: Any, digits: int = MOST_DIGITS) -> int:
    number = rational(text, digits)
    expect(number.q == 1, f"{text!r:.40} is not an integer")
    return int(number.p)


def element(value: Any, digits: int = MOST_DIGITS) -> Polynomial:
    return [rational(text, digits) for text in items(value, most=3 * MOST_DEGREE + 1)]


def prime(value: Any) -> PrimeName:
    return PrimeName(integer(typed(value, dict)["p"], MOST_DIGITS_IN_A_PRIME), element(value["element"]))


def polynomial(text: Any, variable: str, digits: int = MOST_DIGITS) -> Polynomial:
    """Read a polynomial such as -1/2*w^2 + w - 3."""
    terms: dict[int, fmpq] = {}
    for term in typed(text, str).replace(" - ", " + -").split(" + "):
        match = MONOMIAL.fullmatch(term.removeprefix("-"))
        if match is None:
            degree, coefficient = 0, rational(term, digits)
        else:
            expect(match[2] == variable, f"{match[2]!r:.40} is not the field's variable")
            sign = -1 if term.startswith("-") else 1
            degree, coefficient = int(match[3] or 1), sign * rational(match[1] or "1", digits)
        expect(degree <= MOST_DEGREE and degree not in terms, "a degree is too large, or repeated")
        terms[degree] = coefficient
    return [terms.get(degree, fmpq(0)) for degree in range(max(terms) + 1)]


def claimed_prime(text: Any, variable: str) -> PrimeName:
    match = re.fullmatch(r"\(([0-9]+), (.*)\)", typed(text, str))
    if match is None:
        return PrimeName(integer(text, MOST_DIGITS_IN_A_PRIME), [])
    return PrimeName(integer(match[1], MOST_DIGITS_IN_A_PRIME), polynomial(match[2], variable))


def conductor(text: Any, variable: str) -> list[PrimePower]:
    if typed(text, str) == "1":
        return []
    powers = []
    for factor in text.split(" * "):
        match = re.fullmatch(r"(.*)\^([1-9][0-9]{0,5})", factor)
        base, exponent = (match[1], int(match[2])) if match else (factor, 1)
        powers.append(PrimePower(claimed_prime(base, variable), exponent))
    return powers


def group(text: Any) -> str:
    expect(text in GROUPS, f"{text!r:.40} is not a 2-division group")
    return str(text)


def listed_curve(row: Any, variable: str) -> ListedCurve:
    return ListedCurve(
        [polynomial(a, variable) for a in items(typed(row, dict).pop("ainvs"), 5, 5)],
        polynomial(row.pop("j"), variable),
        integer(row.pop("conductor_norm")),
        [natural(f) for f in items(row.pop("conductor_exponents"))],
        integer(row.pop("discriminant_norm")),
        group(row.pop("two_division")),
        typed(row.pop("globally_minimal"), bool),
    )


def curves_claim(claim: dict[str, Any], variable: str) -> CurvesClaim:
    return CurvesClaim(
        conductor(claim.pop("conductor"), variable) if "conductor" in claim else None,
        [group(text) for text in items(claim.pop("two_division", list(GROUPS)), most=4)],
        natural(claim["counts"].pop("j_invariants")),
        natural(claim["counts"].pop("curves")),
        [polynomial(j, variable) for j in items(claim.pop("j_invariants"))],
        [listed_curve(row, variable) for row in items(claim["curves"])] if "curves" in claim else None,
    )


def sunit_claim(claim: dict[str, Any], variable: str) -> SUnitClaim:
    rows = [typed(row, dict) for row in items(claim["solutions"])]
    return SUnitClaim(
        [polynomial(text, variable) for text in items(claim.pop("coefficients", ["1", "1"]), 2, 2)],
        natural(claim["counts"].pop("solutions")),
        [[polynomial(row.pop(name), variable) for name in "xy"] for row in rows],
    )


def first_line(claim: dict[str, Any]) -> Certificate:
    """Read the claim. Each member that is read is removed, so those that remain are the unchecked ones."""
    expect(typed(claim.pop("format_version"), int) == 1, "the claim has an unknown format version")
    asked = ("command", "field", "primes", "conductor", "two_division", "coefficients")
    question = json.dumps({name: claim[name] for name in asked if name in claim})
    command, field = claim.pop("command"), typed(claim.pop("field"), str)
    expect(command in ("curves", "sunit"), "only `curves` and `sunit` have certificates")
    found = VARIABLE.search(field)
    variable = found[0] if found else "x"
    counts = typed(claim["counts"], dict)
    lists = curves_claim(claim, variable) if command == "curves" else sunit_claim(claim, variable)
    primes = [claimed_prime(text, variable) for text in items(claim.pop("primes"), most=MOST_GENERATORS)]
    complete, assumes_grh = claim.pop("complete", None) is True, typed(claim.pop("assumes_grh"), bool)
    rows = claim.pop("curves" if command == "curves" else "solutions", [])
    unchecked = sorted({*claim, *counts, *(name for row in rows for name in row)} - {"counts"})
    coefficients = polynomial(field, variable, MOST_DIGITS_IN_A_FIELD)
    return Certificate(question, coefficients, primes, lists, complete, assumes_grh, unchecked, [], 0, [])


def product(value: Any) -> list[Power]:
    pairs = [items(pair, 2, 2) for pair in items(value)]
    return [Power(element(base), integer(exponent, MOST_DIGITS_IN_A_FIELD)) for base, exponent in pairs]


def branch(value: Any) -> PrimeName | Point:
    return prime(value) if "p" in typed(value, dict) else Point(rational(value["re"]), rational(value["im"]))


def cell(value: Any, nesting: int = 0) -> list[Split]:
    expect(nesting <= MOST_NESTING, "the tree is nested too deeply")
    splits = [items(split, least=2) for split in items(value)]
    return [Split(natural(v), natural(t), [cell(c, nesting + 1) for c in parts]) for v, t, *parts in splits]


def advice(value: Any) -> Advice:
    generators = [typed(value, dict)["torsion"], *items(value["generators"], most=MOST_GENERATORS)]
    return Advice(
        [product(generator) for generator in generators],
        natural(value["torsion_order"]),
        [[branch(name) for name in items(place, 1, 3)] for place in items(value["places"])],
        [Bound(*map(natural, items(pair, 2, 2))) for pair in items(value["bounds"])],
        cell(value["tree"]),
    )


def field_line(value: dict[str, Any], number: int) -> Line:
    expect(re.fullmatch(r"[!-~]{1,100}", typed(value["task"], str)) is not None, "the task is not a key")
    expect(value.get("small") in (None, "x", "y", "1"), "`small` is not a term")
    return Line(
        f"line {number} ({value['task']})",
        element(value["field"], MOST_DIGITS_IN_A_FIELD),
        element(value["base_root"]),
        value.get("small"),
        None if value["equation"] is None else advice(value["equation"]),
    )


def json_object(line: bytes) -> dict[str, Any]:
    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        # Another reader might believe the other value.
        expect(len(dict(pairs)) == len(pairs), "a member is repeated")
        return dict(pairs)

    expect(len(line) <= MOST_BYTES_IN_A_LINE, f"it has more than {MOST_BYTES_IN_A_LINE} bytes")
    expect(bool(line), "the file ends before it")
    text = line.decode("utf-8-sig")
    value = json.loads(text, object_pairs_hook=members, parse_int=lambda digits: integer(digits, 100))
    return typed(value, dict)


def read(path: str) -> Certificate:
    number = 1
    try:
        with open(path, "rb") as file:
            size = len(line := file.readline(MOST_BYTES_IN_A_LINE + 1))
            certificate = first_line(json_object(line))
            number = 2
            header = json_object(file.readline(MOST_BYTES_IN_A_LINE + 1))
            expect(typed(header["certificate_version"], int) == 1, "the certificate has an unknown version")
            completing = items(header["completing_primes"], most=MOST_GENERATORS)
            certificate.completing_primes = [prime(name) for name in completing]
            certificate.line_count = natural(header["lines"])
            while line := file.readline(MOST_BYTES_IN_A_LINE + 1):
                number, size = number + 1, size + len(line)
                expect(size <= MOST_BYTES, f"the file has more than {MOST_BYTES} bytes")
                if line.strip():
                    certificate.lines.append(field_line(json_object(line), number))
            return certificate
    except OSError as error:
        raise Unreadable(str(error)) from error
    except KeyError as error:
        raise Unreadable(f"line {number}: the member {error} is missing") from error
    except (RecursionError, MemoryError) as error:
        raise Unreadable(f"line {number}: it is nested too deeply, or too large for the memory") from error
    except ValueError as error:
        raise Unreadable(f"line {number}: it is not JSON in UTF-8: {error}") from error
    except Unreadable as error:
        raise Unreadable(f"line {number}: {error}") from error
