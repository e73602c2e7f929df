"""Tables by conductor. Values typed ``Any`` are strings in Python and objects in Sage."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ._commands import Curve, ask
from ._fields import PlainField, adapt


@dataclass(frozen=True)
class IsogenyClass:
    """The lists that were not asked for are None. All but ``traces`` have an entry for each curve."""

    label: str
    conductor: str
    """As ``curves`` reads it."""
    curves: list[Curve]
    traces: list[int] | None
    matrix: list[list[int]] | None
    cm_discriminants: list[int] | None
    torsion: list[list[int]] | None
    kodaira_symbols: list[list[str]] | None


@dataclass(frozen=True)
class Table:
    field: Any
    min_norm: int
    max_norm: int
    assumes_grh: bool
    classes: list[IsogenyClass]
    """In the order of their labels."""

    @property
    def curves(self) -> list[Curve]:
        return [curve for isogeny_class in self.classes for curve in isogeny_class.curves]


def isogeny_class(field: PlainField, rows: list[dict[str, Any]]) -> IsogenyClass:
    def curve(row: dict[str, Any]) -> Curve:
        model, j = field.model(row["ainvs"]), field.element(row["j"])
        norm = field.integer(row["conductor_norm"])
        return Curve(model, j, norm, row["two_division"], row["globally_minimal"], row["label"])

    def column(name: str) -> list[Any] | None:
        return [row[name] for row in rows] if name in rows[0] else None

    return IsogenyClass(
        label=rows[0]["label"].rstrip("0123456789"),
        conductor=rows[0]["conductor"],
        curves=[curve(row) for row in rows],
        traces=rows[0].get("traces"),
        matrix=column("isogeny_degrees"),
        cm_discriminants=column("cm_discriminant"),
        torsion=column("torsion"),
        kodaira_symbols=column("kodaira_symbols"),
    )


def table(
    max_norm: int,
    field: Any = None,
    *,
    min_norm: int = 1,
    traces: int = 0,
    isogeny_matrix: bool = False,
    invariants: bool = False,
    **options: object,
) -> Table:
    """The elliptic curves over ``field`` whose conductor has a norm from ``min_norm`` to ``max_norm``."""
    base = adapt(field)
    options.update(min_norm=min_norm, max_norm=max_norm, traces=traces)
    options.update(isogeny_matrix=isogeny_matrix, invariants=invariants)
    result = ask("table", base, None, options)
    by_class = groupby(result["curves"], lambda row: row["isogeny_class"])
    return Table(
        field=result["field"] if isinstance(base.value, str) else base.value,
        min_norm=result["min_norm"],
        max_norm=result["max_norm"],
        assumes_grh=result["assumes_grh"],
        classes=[isogeny_class(base, list(rows)) for _, rows in by_class],
    )
