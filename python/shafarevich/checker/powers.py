"""The units outside a set of primes, modulo n-th powers. If the class number there is prime to n, that is
the Selmer group of E1."""

from __future__ import annotations

from functools import cached_property
from itertools import product
from math import gcd, prod

from flint import nmod_mat

from .fields import Element, Prime, pari
from .lattices import Congruence, Vector, solutions, unit_vector
from .local import LocalClasses
from .units import Units


class PowerClasses:
    def __init__(self, units: Units, n: int):
        self.field, self.primes, self.n = units.field, units.primes, n
        self.size = 1 + units.rank
        self.orders = [gcd(n, units.torsion_order)] + [n] * units.rank
        self.generators = [units.generators.multiply(unit_vector(self.size, i), n) for i in range(self.size)]

    def element(self, exponents: Vector) -> Element:
        return prod(g ** (exponent % self.n) for g, exponent in zip(self.generators, exponents))

    def everything(self) -> list[Vector]:
        return [list(exponents) for exponents in product(*map(range, self.orders))]

    def local_forms(self, local: LocalClasses) -> list[Congruence]:
        """The coordinates of the local class, as forms in the exponents."""
        columns = zip(*(local.of(g) for g in self.generators))
        return [Congruence(list(column), modulus) for column, modulus in zip(columns, local.moduli)]

    @cached_property
    def separating(self) -> list[LocalClasses]:
        """Odd primes at which only the trivial class is an n-th power. They exist, as 8 does not divide n."""
        chosen: list[LocalClasses] = []
        forms: list[Congruence] = []
        index, p = 1, 3
        while index < prod(self.orders):
            p = int(pari.nextprime(p + 1))
            primes: list[Prime] = [prime for prime in self.field.primes_above(p) if prime not in self.primes]
            for local in (LocalClasses(self.field, prime, self.n) for prime in primes):
                more = forms + self.local_forms(local)
                new_index = prod(row[i] for i, row in enumerate(solutions(self.size, more)))
                if new_index > index:
                    chosen, forms, index = [*chosen, local], more, new_index
        return chosen

    def signature(self, a: Element) -> tuple[int, ...]:
        """The local classes at those primes. They tell apart the classes in any coset of this group."""
        return tuple(c for local in self.separating for c in local.of(a))

    @cached_property
    def from_characters(self) -> nmod_mat:
        return nmod_mat([self.signature(g)[1::2] for g in self.generators], 2).inv()

    def square_class(self, a: Element) -> tuple[int, ...]:
        """For n = 2, the exponents of an element that is known to lie in the group."""
        return tuple(map(int, (nmod_mat([self.signature(a)[1::2]], 2) * self.from_characters).entries()))
