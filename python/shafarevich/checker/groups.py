"""The generators on a line give the whole group of its equation (E6, C5)."""

from collections.abc import Sequence

from .certificate import Advice
from .fields import Extension, Field, Prime, Products
from .lattices import Congruence, Vector, solutions, span
from .refusals import require
from .units import Units

MOST_TORSION = 1000


def read_generators(field: Field, advice: Advice, primes: Sequence[Prime]) -> Products:
    products = [[(field.element(base), exponent) for base, exponent in g] for g in advice.generators]
    generators = Products.of(field, products)
    require(all(field.denominator(base) == 1 for base in generators.bases), "a factor is not integral")
    require(generators.are_units_outside(primes), "a generator is not a unit outside the primes")
    return generators


def require_basis(generators: list[Vector], torsion_order: int, relations: list[Vector]) -> None:
    """Modulo the relations, g_0^w is trivial and the other generators are independent."""
    lattice = span(relations)
    power = [torsion_order * exponent for exponent in generators[0]]
    is_torsion = 1 <= torsion_order <= MOST_TORSION and span([*lattice, power]) == lattice
    require(is_torsion, "the torsion generator does not have the stated order")
    rank = len(span(lattice + generators)) - len(lattice)
    require(rank == len(generators) - 1, "the generators are not independent")


def gamma(
    extension: Extension, units: Units, base: Units, completing: list[Prime], advice: Advice
) -> Products:
    """Generators of U'/U_K, where `units` is U_A and `base` is U_K."""
    generators = read_generators(extension.field, advice, units.primes)
    exponents, from_base = units.exponents(
        generators, base.generators.mapped(extension.field, extension.image)
    )
    relations = [*from_base, units.torsion_relation()]
    require_basis(exponents, advice.torsion_order, relations)
    equal_valuations = []
    for prime in completing:
        first, *others = map(units.generators.valuations, extension.primes_above(prime))
        equal_valuations += [Congruence([a - b for a, b in zip(first, other)], 0) for other in others]
    is_whole = span(exponents + relations) == solutions(1 + units.rank, equal_valuations)
    require(is_whole, "the generators do not generate the group")
    return generators


def coset_group(units: Units, members: Products, advice: Advice) -> Products:
    """Generators of a group of these units that holds the members, which must be such units."""
    generators = read_generators(units.field, advice, units.primes)
    exponents, needed = units.exponents(generators, members)
    require_basis(exponents, advice.torsion_order, [units.torsion_relation()])
    lattice = span([*exponents, units.torsion_relation()])
    require(span(lattice + needed) == lattice, "the generators do not generate the group")
    return generators
