"""Unit equations. The arguments are as in ``_commands``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

from . import _notebook
from ._commands import ask, heading
from ._fields import PlainField, adapt
from ._results import CompleteList, Listed, Program, program_field
from ._values import joined, refusal, reusable


@dataclass(frozen=True)
class Solution:
    x: Any
    y: Any
    x_exponents: list[int] | None
    y_exponents: list[int] | None


@dataclass(frozen=True)
class SolutionList(CompleteList, Listed[Solution]):
    solutions: list[Solution]
    generators: list[Any] | None
    """What the exponents refer to, if they were asked for."""
    program: Program | None = program_field()

    def _items(self) -> Sequence[Solution]:
        return self.solutions

    def _repr_html_(self) -> str:
        headings = ["x", "y", "exponents of x", "of y"]
        shown = _notebook.table(headings, self.solutions, lambda s: [s.x, s.y, s.x_exponents, s.y_exponents])
        return shown + _notebook.verdict(len(self), "solution", self.assumes_grh)


def pair(field: PlainField, coefficients: Any) -> str:
    if isinstance(coefficients, str):
        return field.spell(coefficients)
    if not isinstance(coefficients, (list, tuple)) or len(coefficients) != 2:
        raise refusal(coefficients, "an ordered pair of coefficients")
    return joined(map(field.spell, coefficients))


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
    if not isinstance(coefficients, (Set, Mapping)):
        coefficients = reusable(coefficients)
    base = adapt(field, primes, coefficients)
    options.update(coefficients=pair(base, coefficients), exponents=exponents)
    result = ask("sunit", base, primes, options)
    solutions = [
        Solution(
            base.element(row["x"]), base.element(row["y"]), row.get("x_exponents"), row.get("y_exponents")
        )
        for row in result["solutions"]
    ]
    generators = [base.element(generator) for generator in result["generators"]] if exponents else None
    return SolutionList(*heading(base, result), solutions, generators, result.get("program"))
