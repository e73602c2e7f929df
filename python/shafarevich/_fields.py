"""The passage between the caller's objects and the binary's text, in plain Python and in Sage."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from ._binary import BadInput, run

# One term of a polynomial as the binary prints it. Its output is read by this, never evaluated.
TERM = re.compile(r"(-?)(\d+(?:/\d+)?)?\*?(?:([^\W\d]\w*)(?:\^(\d+))?)?")
NAME = re.compile(r"[^\W\d]\w*")


def coefficients(polynomial: str) -> list[str]:
    """The coefficients of a printed polynomial, constant term first."""
    found: dict[int, str] = {}
    for term in polynomial.replace(" - ", " + -").split(" + "):
        match = TERM.fullmatch(term)
        if match is None:
            raise ValueError(f"not an expanded polynomial: {polynomial!r}")
        sign, size, variable, exponent = match.groups()
        found[int(exponent or 1) if variable else 0] = sign + (size or "1")
    return [found.get(degree, "0") for degree in range(max(found) + 1)]


class PlainField:
    """A field in plain Python, where elements are strings."""

    def __init__(self, field: Any) -> None:
        self.text = str(list(field)).replace("'", "") if isinstance(field, (list, tuple)) else str(field)
        self.value: Any = self.text

    def spell(self, element: Any) -> str:
        return str(element)

    def spell_prime(self, prime: Any) -> str:
        if isinstance(prime, (list, tuple)):
            return f"({', '.join(map(self.spell, prime))})"
        return self.spell(prime)

    def spell_primes(self, primes: Any) -> str:
        if isinstance(primes, str) or not isinstance(primes, Iterable):
            return self.spell_prime(primes)
        entries = ", ".join(map(self.spell_prime, primes))
        # With its brackets, the LMFDB's [N, n, a] is known for one ideal.
        return f"[{entries}]" if isinstance(primes, list) and len(primes) == 3 else entries or "none"

    def element(self, text: str) -> Any:
        return text

    def integer(self, text: str | int) -> Any:
        return int(text)

    def prime(self, text: str) -> Any:
        return text

    def model(self, ainvs: list[str]) -> Any:
        return tuple(ainvs)

    def polynomial(self, text: str, coefficient_texts: list[str]) -> Any:
        return text


class SageField(PlainField):
    """A field in Sage, which may be relative."""

    def __init__(self, field: Any) -> None:
        from sage.all import QQ, NumberField
        from sage.categories.number_fields import NumberFields

        self.rationals, self.variable = QQ, "x"
        if field in NumberFields():
            self.value = field
            self.absolute = field if field.is_absolute() else field.absolute_field("absolute")
            self.text = "Q" if field is QQ else str(self.absolute.polynomial().change_variable_name("x"))
        else:
            super().__init__(field)
            understood = run("primes", {"field": self.text}, "none")["field"]
            self.variable = NAME.findall(understood)[0]
            polynomial = QQ["x"](coefficients(understood))
            self.value = self.absolute = QQ if polynomial == QQ["x"].gen() else NumberField(polynomial, "a")
        is_relative = self.absolute is not self.value
        self.from_absolute, self.to_absolute = self.absolute.structure() if is_relative else [self.value] * 2

    def spell(self, element: Any) -> str:
        if isinstance(element, str):
            return element
        try:
            element = self.to_absolute(self.value(element))
        except (TypeError, ValueError) as error:
            raise BadInput(f"{element} is not an element of {self.value}") from error
        if self.value is self.rationals:
            return str(element)
        return str(element.polynomial().change_variable_name("x")).replace("x", self.variable)

    def spell_prime(self, prime: Any) -> str:
        if not hasattr(prime, "is_principal"):
            return super().spell_prime(prime)
        # Its generators may be rational, and would then pass for those of an ideal of any field.
        home = next(number_fields_of(prime), self.rationals)
        if not self.value.has_coerce_map_from(home) and not self.is_isomorphic(home):
            raise BadInput(f"{prime} is an ideal of {home}, not of {self.value}")
        return super().spell_prime(prime.gens_two() if hasattr(prime, "gens_two") else prime.gens())

    def is_isomorphic(self, field: Any) -> bool:
        return self.value is not self.rationals and bool(
            self.absolute.is_isomorphic(field.absolute_field("b"))
        )

    def spell_primes(self, primes: Any) -> str:
        return super().spell_primes([primes] if hasattr(primes, "is_principal") else primes)

    def element(self, text: str) -> Any:
        values = [self.rationals(value) for value in coefficients(text)]
        if self.value is self.rationals:
            return values[0]
        return self.from_absolute(self.absolute(values + [0] * (self.absolute.degree() - len(values))))

    def integer(self, text: str | int) -> Any:
        return self.rationals(text).numerator()

    def prime(self, text: str) -> Any:
        p, _, generator = text.strip("()").partition(", ")
        if self.value is self.rationals:
            return self.integer(p)
        above = self.value.primes_above(self.integer(p))
        return next(prime for prime in above if not generator or self.element(generator).valuation(prime) > 0)

    def model(self, ainvs: list[str]) -> Any:
        from sage.all import EllipticCurve

        return EllipticCurve(self.value, [self.element(a) for a in ainvs])

    def polynomial(self, text: str, coefficient_texts: list[str]) -> Any:
        return self.value["X"]([self.element(coefficient) for coefficient in coefficient_texts])


def is_in_sage() -> bool:
    return "sage.all" in sys.modules


def number_fields_of(value: Any) -> Iterator[Any]:
    """The number fields of the Sage ideals and elements in ``value``, other than Q."""
    from sage.rings.number_field.number_field_element import NumberFieldElement
    from sage.rings.number_field.number_field_ideal import NumberFieldIdeal

    if isinstance(value, NumberFieldIdeal):
        yield value.number_field()
    elif isinstance(value, NumberFieldElement):
        yield value.parent().fraction_field()
    elif isinstance(value, Iterable) and not isinstance(value, str):
        for entry in value:
            yield from number_fields_of(entry)


def field_of(*values: Any) -> Any:
    """The field that the ideals and elements among ``values`` belong to, or Q if there are none."""
    found = list(number_fields_of(values)) if is_in_sage() else []
    for field in found:
        if all(field.has_coerce_map_from(other) for other in found):
            return field
    if found:
        raise BadInput("the ideals and elements belong to different fields; give the field")
    return "Q"


def reusable(primes: Any) -> Any:
    """``primes`` in a form that can be gone through twice."""
    return list(primes) if isinstance(primes, Iterator) else primes


def adapt(field: Any, *values: Any) -> PlainField:
    """``field``, or if that is None, the field of ``values``."""
    if field is None:
        field = field_of(*values)
    return SageField(field) if is_in_sage() else PlainField(field)
