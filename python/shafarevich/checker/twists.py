"""E10, E11 and C9: the number of wanted curves with a given j, by Tate's algorithm on each local class."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from math import gcd, lcm, prod
from typing import NamedTuple

from flint import fmpz_mat

from .fields import Element, Field, Prime, X, pari
from .lattices import Congruence, Points, Vector, dot, integers, solutions, unit_vector
from .local import Completion, LocalClasses
from .powers import PowerClasses
from .refusals import require
from .rules import Rules
from .units import Units


class Model(NamedTuple):
    """The curve y^2 = x^3 + ax + b."""

    a: Element
    b: Element

    def twist(self, t: Element) -> Model:
        if self.a == 0 or self.b == 0:
            return Model(self.a * t, self.b * t)
        return Model(self.a * t**2, self.b * t**3)

    def is_wanted_at(self, local: Completion, rules: Rules) -> bool:
        # Tate's algorithm is much faster on an integral model that is nearly minimal at the prime.
        field, prime = local.field, local.prime
        u = lcm(field.denominator(self.a), field.denominator(self.b))
        excess = min(field.valuation(c * u**i, prime) // i for c, i in zip(self, (4, 6)) if c != 0)
        u *= field.from_pari(local.shift) ** excess
        curve = pari.ellinit([self.a * u**4, self.b * u**6], field.nf)
        exponent = int(pari.elllocalred(curve, prime.ideal)[0])
        return rules.exponent(prime) in (None, exponent) and rules.allows_trace(curve, prime)

    def two_division(self, field: Field) -> str:
        if roots := field.roots(X**3 + self.a * X + self.b):
            return "trivial" if len(roots) == 3 else "C2"
        return "C3" if field.roots(X**2 + 4 * self.a**3 + 27 * self.b**2) else "S3"


def twist_degree(j: Element) -> int:
    if j == 0:
        return 6
    return 4 if j == 1728 else 2


@dataclass
class Stage:
    """A prime, and a twist for each class there among those that are trivial at all earlier primes."""

    local: Completion
    local_class: list[Congruence]
    choices: list[Vector]


class Family:
    """The twists by the k-th powers in a group of classes, as a chain of subgroups."""

    def __init__(self, rules: Rules, classes: PowerClasses, k: int):
        self.rules, self.classes = rules, classes
        size = classes.size
        basis = [unit_vector(size, i, gcd(k, order)) for i, order in enumerate(classes.orders)]
        self.kernel_order = prod(order // gcd(k, order) for order in classes.orders)
        self.stages = []
        prescribed = [prime for prime in classes.primes if rules.exponent(prime) is not None]
        # Only for speed: strict conditions come first, and primes with many local classes last.
        prescribed.sort(key=lambda prime: (rules.exponent(prime) == 2, -prime.p))
        for prime in prescribed + [prime for prime in rules.traces if prime not in prescribed]:
            local = LocalClasses(rules.field, prime, classes.n)
            forms = classes.local_forms(local)
            kernel = solutions(size, [Congruence([dot(form, b) for b in basis], m) for form, m in forms])
            box = product(*(range(row[i]) for i, row in enumerate(kernel)))
            self.stages.append(Stage(local, forms, Points(basis, [list(y) for y in box]).vectors()))
            self.kernel_order //= len(self.stages[-1].choices)
            basis = integers(fmpz_mat(kernel) * fmpz_mat(basis))

    def count(self, model: Model) -> int:
        """How many of these twists of the model have the wanted exponents at the primes of T, and traces."""
        twists = [[0] * self.classes.size]
        for stage in self.stages:
            is_wanted: dict[tuple[int, ...], bool] = {}
            kept = []
            for earlier, choice in product(twists, stage.choices):
                t = [a + b for a, b in zip(earlier, choice)]
                local_class = tuple(dot(form, t) % modulus for form, modulus in stage.local_class)
                if local_class not in is_wanted:
                    twist = model.twist(self.classes.element(t))
                    is_wanted[local_class] = twist.is_wanted_at(stage.local, self.rules)
                if is_wanted[local_class]:
                    kept.append(t)
            twists = kept
        return len(twists) * self.kernel_order


class Twists:
    def __init__(self, rules: Rules, units: Units):
        """The units are those outside T, which holds S and the primes above 6."""
        self.rules, self.field = rules, rules.field
        self.classes = {n: PowerClasses(units, n) for n in (2, 4, 6)}
        self.quadratic = Family(rules, self.classes[2], 1)

    def count(self, j: Element) -> int:
        """The number of wanted curves. Unless it is 0 or 1728, j must satisfy the conditions of E10."""
        one, zero, groups = self.field.one, 0 * self.field.one, self.rules.groups
        if j == 0:
            return self.count_special(Model(zero, one), 6, "C3" if self.field.roots(X**2 + 3) else "S3")
        if j == 1728:
            return self.count_special(Model(-one, zero), 4, "C2")
        if not all(self.has_valuations(j, prime) for prime in self.classes[2].primes):
            return 0
        model = Model(-3 * j * (j - 1728), -2 * j * (j - 1728) ** 2)
        if len(set(groups)) < 4 and model.two_division(self.field) not in groups:
            return 0
        if self.quadratic.stages:
            # Outside T, the root generates the ideal b of E10; and j generates a times a square.
            # The unit is right modulo fourth powers, so that the root is right modulo squares.
            unit = self.classes[4].element(list(self.classes[2].square_class(j - 1728)))
            roots = self.field.roots(X**2 - (j - 1728) / unit)
            require(bool(roots), "a j-invariant has no twist with good reduction outside T")
            model = model.twist(j * roots[0])
        return self.quadratic.count(model)

    def has_valuations(self, j: Element, prime: Prime) -> bool:
        """What good or multiplicative reduction needs, as j = c4^3/Delta and j - 1728 = c6^2/Delta."""
        f, order = self.rules.exponent(prime), self.field.valuation(j, prime)
        if f == 0:
            return order >= 0 and order % 3 == 0 and self.field.valuation(j - 1728, prime) % 2 == 0
        return f != 1 or order < 0

    def count_special(self, model: Model, n: int, usual_group: str) -> int:
        """For 0 and 1728 the 2-division group is the usual one, unless t is a cube or a square."""
        powers = Family(self.rules, self.classes[n], n // 2).count(model)
        count = powers if model.two_division(self.field) in self.rules.groups else 0
        if usual_group in self.rules.groups:
            count += Family(self.rules, self.classes[n], 1).count(model) - powers
        return count
