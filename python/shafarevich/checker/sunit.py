"""The claim of `sunit`: these are the solutions of ax + by = 1 in S-units (E9)."""

from fractions import Fraction
from itertools import permutations

from .certificate import Line, Proof
from .claim import SUnitClaim
from .equations import Depths, Problem
from .fields import Element, Extension, Field, Prime, Products, key
from .groups import coset_group
from .lattices import span, unit_vector
from .notation import PrimeName
from .refusals import Unmet, require, step
from .sieve import solve
from .units import ClassGroup, Units


class SUnitEquation:
    def __init__(self, field: Field, primes: list[Prime], a: Element, b: Element, certify: bool):
        self.field, self.primes, self.a, self.b = field, primes, a, b
        self.units = Units(ClassGroup(field, certify), primes)
        self.is_symmetric = field.is_unit_outside(a, primes) and field.is_unit_outside(b, primes)
        # The rows of E9: for each small term, the coefficients of lambda and mu.
        self.rows = {"y": (a, b), "x": (b, a), "1": (-b / a, 1 / a)}
        self.solutions: dict[str, Element] = {}  # y, by the key of x

    def support(self, line: Line) -> list[Prime]:
        """The primes outside S in a or b. The line's places spare factoring their norms."""
        places = line.advice.places if line.advice else []
        below = sorted({name.p for place in places for name in place if isinstance(name, PrimeName)})
        others = [q for p in below for q in self.field.primes_above(p) if q not in self.primes]
        support = [q for q in others if self.field.valuation(self.a, q) or self.field.valuation(self.b, q)]
        is_whole = all(self.field.is_unit_outside(c, self.primes + support) for c in (self.a, self.b))
        require(is_whole, "a prime of a coefficient is left out")
        return support

    def coset(self, coefficient: Element) -> Products:
        """Generators of the group that the coset of the S-units generates."""
        units = self.units.generators
        return Products(self.field, [*units.bases, coefficient], [*units.rows, {len(units.bases): 1}])

    def record(self, small: str, lam: Element) -> bool:
        """Keep the solutions that lambda stands for, if it solves its row."""
        mu, (first, second) = 1 - lam, self.rows[small]
        if not all(self.field.is_unit_outside(unit, self.primes) for unit in (mu / second, lam / first)):
            return False
        # The terms that stand for ax, by and -1.
        terms = {"y": (lam, mu, -1), "x": (mu, lam, -1), "1": (-1, lam, mu)}[small]
        for ax, by, scale in permutations(terms) if self.is_symmetric else [terms]:
            self.solutions[key(-ax / (scale * self.a))] = -by / (scale * self.b)
        return True

    def solve_row(self, line: Line, certify: bool) -> None:
        with step("field", line.where):
            if line.small is None or line.advice is None:
                raise Unmet("the line has no equation")
            small = line.small
            extension = Extension.of_line(self.field, line, (1,))
            top = extension.field
        with step("places", line.where):
            support = self.support(line)
        first, second = self.rows[small]
        with step("group", line.where):
            above = extension.all_above(self.primes + support)
            members = self.coset(first).mapped(top, extension.image)
            generators = coset_group(Units(ClassGroup(top, certify), above), members, line.advice)
        depths = {prime: Depths() for prime in self.primes}
        for prime in support:
            level = Fraction(max(0, self.field.valuation(second, prime)))
            depths[prime] = Depths(level, level)
        known = {prime: self.field.valuation(first, prime) for prime in support}

        def is_solution(lam: Element) -> bool:
            return self.record(small, extension.trace(lam))

        solve(
            Problem(extension, depths, known, self.coset(second), is_solution),
            generators,
            line.advice,
            line.where,
        )


def check_exponents(claim: SUnitClaim, units: Units) -> None:
    """The generators are a root of unity and a basis, and the solutions have their exponents on them."""
    field, size = units.field, 1 + units.rank
    elements = [field.element(generator) for generator in claim.generators or []]
    require(all(field.is_unit_outside(g, units.primes) for g in elements), "a generator is not an S-unit")
    generators = Products.of(field, [[(g, 1)] for g in elements])
    (rows,) = units.exponents(generators)
    is_whole = span([*rows, units.torsion_relation()]) == [unit_vector(size, i) for i in range(size)]
    is_basis = is_whole and len(rows) == size and not any(rows[0][1:])
    require(is_basis, "the generators are not a root of unity and a basis of the S-units")
    for number, (solution, exponents) in enumerate(zip(claim.solutions, claim.exponents)):
        for value, vector in zip(solution, exponents):
            is_right = len(vector) == size and generators.multiply(vector) == field.element(value)
            require(is_right, f"entry {number} has other exponents")


def prove(proof: Proof, claim: SUnitClaim, field: Field, primes: list[Prime], certify: bool) -> None:
    with step("claim"):
        a, b = map(field.element, claim.coefficients)
        require(a != 0 and b != 0, "a coefficient is 0")
        equation = SUnitEquation(field, primes, a, b, certify)
    with step("fields"):
        for small in "y" if equation.is_symmetric else "yx1":
            is_there = any(line.small == small for line in proof.lines)
            require(is_there, f"no line has the equation whose small term is {small}")
    for line in proof.lines:
        equation.solve_row(line, certify)
    with step("solutions"):
        unlisted = dict(equation.solutions)
        for number, solution in enumerate(claim.solutions):
            x, y = map(field.element, solution)
            is_new = key(x) in unlisted and unlisted.pop(key(x)) == y
            require(is_new, f"entry {number} is not a solution, or is repeated")
        for y in unlisted.values():
            raise Unmet(f"the solution with y = {field.text(y)} is left out")
        require(claim.count == len(claim.solutions), "the count of solutions is wrong")
    if claim.generators is not None:
        with step("exponents"):
            check_exponents(claim, equation.units)
