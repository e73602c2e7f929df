"""C10: the ideals that a claim speaks of, found without the file. Just those must have a line each."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from math import prod

from .certificate import Part, Parts
from .claim import CurvesClaim, TableClaim
from .fields import Field, Prime, pari
from .notation import PrimePower
from .refusals import Unmet, require, step
from .rules import most_exponent

MOST_DIVISORS = 10**6

Ideal = frozenset[tuple[Prime, int]]  # Its primes, each with a positive exponent.


def read_conductor(powers: list[PrimePower], field: Field) -> dict[Prime, int]:
    conductor = {field.generated_prime(name): exponent for name, exponent in powers}
    require(len(conductor) == len(powers), "a prime of a conductor is repeated")
    return conductor


def ideal_of(powers: Iterable[tuple[Prime, int]]) -> Ideal:
    return frozenset((prime, exponent) for prime, exponent in powers if exponent)


def norm(ideal: Ideal) -> int:
    return prod(prime.p ** (prime.f * exponent) for prime, exponent in ideal)


def is_possible(ideal: Ideal) -> bool:
    return all(exponent <= most_exponent(prime) for prime, exponent in ideal)


def of_prime_power_norm(primes: list[Prime], degree: int) -> list[Ideal]:
    """The products of some primes above one p that have the norm p^degree."""
    if not primes:
        return [] if degree else [frozenset()]
    first, *others = primes
    return [
        ideal_of([(first, exponent), *rest])
        for exponent in range(degree // first.f + 1)
        for rest in of_prime_power_norm(others, degree - exponent * first.f)
    ]


def of_norm(field: Field, n: int) -> set[Ideal]:
    factors = [(int(p), int(degree)) for p, degree in zip(*pari.factor(n))]
    require(prod(p**degree for p, degree in factors) == n, "PARI gave a false factorisation")
    parts = [of_prime_power_norm(field.primes_above(p), degree) for p, degree in factors]
    return {frozenset().union(*choice) for choice in product(*parts)}


def of_table(claim: TableClaim, field: Field) -> Iterator[set[Ideal]]:
    """For each norm in turn. The primes of one norm must not be used once the next is asked for."""
    for n in range(claim.min_norm, claim.max_norm + 1):
        field.forget_primes()
        with step("conductors"):
            ideals = set(filter(is_possible, of_norm(field, n)))
        if claim.prime_conductors:
            ideals = {ideal for ideal in ideals if [exponent for _, exponent in ideal] == [1]}
        yield ideals


def of_curves(claim: CurvesClaim, field: Field, primes: list[Prime]) -> set[Ideal | None]:
    """None stands for every conductor that has only primes of S."""
    if claim.conductors is None:
        return {None}
    given = [read_conductor(powers, field) for powers in claim.conductors]
    require(set().union(*given) == set(primes), "the conductors do not have just the listed primes")
    ideals = {ideal_of(conductor.items()) for conductor in given}
    require(len(ideals) == len(given), "a conductor is repeated")
    if claim.takes_divisors:
        (multiple,) = given
        ranges = [range(min(exponent, most_exponent(prime)) + 1) for prime, exponent in multiple.items()]
        require(prod(map(len, ranges)) <= MOST_DIVISORS, f"there are more than {MOST_DIVISORS} divisors")
        ideals = {ideal_of(zip(multiple, exponents)) for exponents in product(*ranges)}
    return {ideal for ideal in ideals if is_possible(ideal)}


def matched(
    parts: Parts, batches: Callable[[], Iterable[Iterable[Ideal | None]]], field: Field
) -> Iterator[tuple[Part, Ideal | None]]:
    """Each line with its ideal. A first reading refuses a file that is cut short before any work is done."""
    if parts.start is not None:
        for _ in in_batches(iter(parts), batches(), field):
            pass
    return in_batches(iter(parts), batches(), field)


def in_batches(
    parts: Iterator[Part], batches: Iterable[Iterable[Ideal | None]], field: Field
) -> Iterator[tuple[Part, Ideal | None]]:
    """The lines of a batch may come in any order, but before those of the next."""
    for batch in batches:
        left = set(batch)
        while left:
            part = next(parts, None)
            with step("conductors", "line 1" if part is None else part.proof.where):
                if part is None:
                    raise Unmet(f"the file ends, but {missing(left)}")
                ideal = None
                if part.conductor is not None:
                    ideal = ideal_of(read_conductor(part.conductor, field).items())
                require(ideal in left, f"it is repeated, out of order or not asked for, and {missing(left)}")
            left.remove(ideal)
            yield part, ideal
    for part in parts:
        with step("conductors", part.proof.where):
            raise Unmet("its conductor is repeated, or not asked for")


def missing(left: set[Ideal | None]) -> str:
    norms = [norm(ideal) for ideal in left if ideal is not None]
    return f"an ideal of norm {pari(min(norms))!s:.100} has no line" if norms else "the set S has no line"
