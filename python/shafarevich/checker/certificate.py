"""Reads docs/certificate-format.md into integers and rationals. No text of the file gets any further."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import fmpq

from .claim import Claim, SUnitClaim, read_claim
from .notation import Polynomial, PrimeName
from .refusals import Unreadable
from .values import (
    MOST_DEGREE,
    MOST_DIGITS,
    MOST_DIGITS_IN_A_FIELD,
    MOST_DIGITS_IN_A_PRIME,
    MOST_GENERATORS,
    expect,
    integer,
    items,
    matching,
    members,
    natural,
    rational,
    typed,
)

MOST_BYTES = 2**30
MOST_BYTES_IN_A_LINE = 2**28
MOST_NESTING = 200


class Point(NamedTuple):
    real: fmpq
    imaginary: fmpq


class Power(NamedTuple):
    base: Polynomial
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
class Certificate:
    claim: Claim
    completing_primes: list[PrimeName]
    line_count: int
    lines: list[Line]


def element(value: Any, digits: int = MOST_DIGITS) -> Polynomial:
    return [rational(text, digits) for text in items(value, most=3 * MOST_DEGREE + 1)]


def prime(value: Any) -> PrimeName:
    members(value, ("p", "element"))
    return PrimeName(integer(value["p"], MOST_DIGITS_IN_A_PRIME), element(value["element"]))


def product(value: Any) -> list[Power]:
    pairs = [items(pair, 2, 2) for pair in items(value)]
    return [Power(element(base), integer(exponent, MOST_DIGITS_IN_A_FIELD)) for base, exponent in pairs]


def branch(value: Any) -> PrimeName | Point:
    if "p" in typed(value, dict):
        return prime(value)
    members(value, ("re", "im"))
    return Point(rational(value["re"]), rational(value["im"]))


def cell(value: Any, nesting: int = 0) -> list[Split]:
    expect(nesting <= MOST_NESTING, "the tree is nested too deeply")
    splits = [items(split, least=2) for split in items(value)]
    return [Split(natural(v), natural(t), [cell(c, nesting + 1) for c in parts]) for v, t, *parts in splits]


def advice(value: Any) -> Advice:
    members(value, ("generators", "torsion", "torsion_order", "places", "bounds", "tree"))
    generators = [value["torsion"], *items(value["generators"], most=MOST_GENERATORS)]
    return Advice(
        [product(generator) for generator in generators],
        natural(value["torsion_order"]),
        [[branch(name) for name in items(place, 1, 3)] for place in items(value["places"])],
        [Bound(*map(natural, items(pair, 2, 2))) for pair in items(value["bounds"])],
        cell(value["tree"]),
    )


def field_line(value: dict[str, Any], number: int, is_sunit: bool) -> Line:
    members(value, ["task", "field", "base_root", "equation", *(["small"] if is_sunit else [])])
    matching(value["task"], "[!-~]{1,100}", "the key of a task")
    expect(value.get("small") in (None, "x", "y", "1"), "`small` is not a term")
    return Line(
        f"line {number} ({value['task']})",
        element(value["field"], MOST_DIGITS_IN_A_FIELD),
        element(value["base_root"]),
        value.get("small"),
        None if value["equation"] is None else advice(value["equation"]),
    )


def json_object(line: bytes) -> dict[str, Any]:
    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        # Another reader might believe the other value.
        expect(len(dict(pairs)) == len(pairs), "a member is repeated")
        return dict(pairs)

    expect(len(line) <= MOST_BYTES_IN_A_LINE, f"it has more than {MOST_BYTES_IN_A_LINE} bytes")
    expect(bool(line), "the file ends before it")
    expect(b"\r" not in line.rstrip(), "it holds a carriage return, which can hide text on a terminal")
    text = line.decode("utf-8-sig")
    value = json.loads(text, object_pairs_hook=distinct, parse_int=lambda digits: integer(digits, 100))
    return typed(value, dict)


def read(path: str) -> Certificate:
    number = 1
    try:
        with open(path, "rb") as file:
            size = len(line := file.readline(MOST_BYTES_IN_A_LINE + 1))
            claim = read_claim(json_object(line))
            number, is_sunit = 2, isinstance(claim.lists, SUnitClaim)
            header = json_object(file.readline(MOST_BYTES_IN_A_LINE + 1))
            expect(typed(header["certificate_version"], int) == 1, "the certificate has an unknown version")
            members(header, ("certificate_version", "completing_primes", "lines"))
            completing = items(header["completing_primes"], most=0 if is_sunit else MOST_GENERATORS)
            certificate = Certificate(
                claim, [prime(name) for name in completing], natural(header["lines"]), []
            )
            while line := file.readline(MOST_BYTES_IN_A_LINE + 1):
                number, size = number + 1, size + len(line)
                expect(size <= MOST_BYTES, f"the file has more than {MOST_BYTES} bytes")
                if line.strip():
                    certificate.lines.append(field_line(json_object(line), number, is_sunit))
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
