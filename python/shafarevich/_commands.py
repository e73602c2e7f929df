"""One function for each command. Values typed ``Any`` are strings in Python and objects in Sage.

Without a ``field``, it is that of the Sage ideals and elements among the arguments, or else Q.

Further keyword arguments become options of the binary: ``certify=True``, ``threads=4``,
``time_limit=60``, ``run_dir="primes"``, ``verbose=True``.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ._binary import BadInput, run
from ._fields import PlainField, adapt, reusable


@dataclass(frozen=True)
class Curve:
    model: Any
    """The tuple (a1, a2, a3, a4, a6), or in Sage the elliptic curve."""
    j: Any
    conductor_norm: int
    two_division: str
    is_globally_minimal: bool
    label: str | None = None
    """The standard label, if isogeny classes were asked for."""


@dataclass(frozen=True)
class CompleteList:
    field: Any
    primes: list[Any]
    assumes_grh: bool


@dataclass(frozen=True)
class CurveList(CompleteList):
    j_invariants: list[Any]
    count: int
    curves: list[Curve] | None
    """None with ``j_only``."""
    isogeny_classes: list[list[int]] | None
    """Positions in ``curves``, if classes were asked for."""


@dataclass(frozen=True)
class Solution:
    x: Any
    y: Any
    x_exponents: list[int] | None
    y_exponents: list[int] | None


@dataclass(frozen=True)
class SolutionList(CompleteList):
    solutions: list[Solution]
    generators: list[Any] | None
    """What the exponents refer to, if they were asked for."""


@dataclass(frozen=True)
class Extension:
    group: str
    polynomial: Any


@dataclass(frozen=True)
class ExtensionList(CompleteList):
    fields: list[Extension]


def names(groups: str | Iterable[str] | None) -> str | None:
    return groups if groups is None or isinstance(groups, str) else ",".join(groups)


def ask(command: str, field: PlainField, primes: Any, options: dict[str, object]) -> dict[str, Any]:
    if options.get("shard") is not None:
        raise BadInput("a shard has no result to return; run shards from the command line")
    spelled = None if primes is None else field.spell_primes(primes)
    return run(command, {"field": field.text, "primes": spelled, **options})


def heading(field: PlainField, result: dict[str, Any]) -> tuple[Any, list[Any], bool]:
    understood = result["field"] if isinstance(field.value, str) else field.value
    return understood, [field.prime(prime) for prime in result["primes"]], result["assumes_grh"]


def curve_list(field: PlainField, result: dict[str, Any]) -> CurveList:
    j_invariants = {j: field.element(j) for j in result["j_invariants"]}

    def curve(row: dict[str, Any]) -> Curve:
        model, norm = field.model(row["ainvs"]), field.integer(row["conductor_norm"])
        j = j_invariants[row["j"]]
        return Curve(model, j, norm, row["two_division"], row["globally_minimal"], row.get("label"))

    return CurveList(
        *heading(field, result),
        j_invariants=list(j_invariants.values()),
        count=result["counts"]["curves"],
        curves=[curve(row) for row in result["curves"]] if "curves" in result else None,
        isogeny_classes=[c["curves"] for c in result["isogeny_classes"]]
        if "isogeny_classes" in result
        else None,
    )


def curves(
    primes: Any = None,
    field: Any = None,
    *,
    j_only: bool = False,
    two_division: str | Iterable[str] | None = None,
    conductor: Any = None,
    isogeny_classes: bool = False,
    **options: object,
) -> CurveList:
    """The elliptic curves over ``field`` with good reduction outside ``primes``, or with a ``conductor``."""
    primes = reusable(primes)
    base = adapt(field, primes, conductor)
    options.update(j_only=j_only, two_division=names(two_division), isogeny_classes=isogeny_classes)
    options.update(conductor=None if conductor is None else base.spell_prime(conductor))
    return curve_list(base, ask("curves", base, primes, options))


def from_j(j: Any, primes: Any, field: Any = None, **options: object) -> CurveList:
    """The elliptic curves with the invariant ``j`` and good reduction outside ``primes``."""
    primes = reusable(primes)
    base = adapt(field, primes, j)
    return curve_list(base, ask("from-j", base, primes, {"j": base.spell(j), **options}))


def sunit(
    primes: Any,
    field: Any = None,
    *,
    coefficients: tuple[Any, Any] = (1, 1),
    exponents: bool = False,
    **options: object,
) -> SolutionList:
    """The ordered pairs of units outside ``primes`` with a x + b y = 1, for ``coefficients`` (a, b)."""
    primes = reusable(primes)
    base = adapt(field, primes, coefficients)
    options.update(coefficients=",".join(map(base.spell, coefficients)), exponents=exponents)
    result = ask("sunit", base, primes, options)
    solutions = [
        Solution(
            base.element(row["x"]), base.element(row["y"]), row.get("x_exponents"), row.get("y_exponents")
        )
        for row in result["solutions"]
    ]
    generators = [base.element(generator) for generator in result["generators"]] if exponents else None
    return SolutionList(*heading(base, result), solutions, generators)


def fields(
    primes: Any, field: Any = None, *, groups: str | Iterable[str] = "C2,C3,S3", **options: object
) -> ExtensionList:
    """The Galois extensions with one of ``groups`` that are unramified outside ``primes``."""
    primes = reusable(primes)
    base = adapt(field, primes)
    result = ask("fields", base, primes, {"group": names(groups), **options})
    found = [
        Extension(f["group"], base.polynomial(f["polynomial"], f["coefficients"])) for f in result["fields"]
    ]
    return ExtensionList(*heading(base, result), found)


def primes_above(p: Any, field: Any = None) -> list[Any]:
    """The prime ideals above ``p``."""
    p = reusable(p)
    base = adapt(field, p)
    return [
        base.prime(prime) for prime in run("primes", {"field": base.text}, base.spell_primes(p))["primes"]
    ]
