"""Homomorphisms on the completion at a prime: residue characters, classes modulo powers, and logarithms."""

from __future__ import annotations

from functools import cache, cached_property
from math import gcd, isqrt, lcm
from typing import Any

from flint import fmpz

from .fields import Element, Field, Prime, Products, X, pari
from .lattices import Congruence, Vector, unit_vector
from .refusals import require

MOST_BITS_IN_A_MODULUS = 2**17


@cache
def small_primes() -> fmpz:
    return fmpz.primorial_ui(2**18)


class Completion:
    def __init__(self, field: Field, prime: Prime):
        self.field, self.prime, self.nf = field, prime, field.nf
        self.unit_count = prime.p**prime.f - 1  # of the residue field
        self.reduction = pari.nfmodprinit(self.nf, prime.ideal)
        self.roots_of_unity: dict[int, Any] = {}
        # This has the valuation -1 here, and is integral elsewhere.
        inverse = pari.idealinv(self.nf, prime.ideal)
        self.shift = next(column for column in inverse if field.valuation(column, prime) == -1)

    def unit_part(self, a: Element) -> Any:
        """A multiplicative map onto the local units, which keeps integers integral."""
        valuation = self.field.valuation(a, self.prime)
        if valuation == 0:
            return a
        return pari.nfeltmul(self.nf, a, pari.nfeltpow(self.nf, self.shift, valuation))

    def character(self, unit: Element, order: int) -> int:
        """The discrete logarithm of a unit's residue, modulo a divisor of the number of units."""
        if order == 1:
            return 0
        cofactor = self.unit_count // order
        value = pari.nfmodpr(self.nf, unit, self.reduction) ** cofactor
        while order not in self.roots_of_unity:
            root = pari.random(value) ** cofactor
            if root != 0 and pari.fforder(root, order) == order:
                self.roots_of_unity[order] = root
        index = pari.fflog(value, self.roots_of_unity[order], order)
        require(self.roots_of_unity[order] ** index == value, "PARI gave a false discrete logarithm")
        return int(index)


class LocalClasses(Completion):
    """Coordinates on the nonzero elements of the completion modulo n-th powers."""

    def __init__(self, field: Field, prime: Prime, n: int):
        super().__init__(field, prime)
        self.units = None
        self.moduli = [n, gcd(n, self.unit_count)]
        if n % prime.p == 0:
            # By Hensel's lemma, a unit that is 1 modulo this ideal is an n-th power.
            modulus = pari.idealpow(self.nf, prime.ideal, 2 * field.valuation(n, prime) + 1)
            self.units = pari.idealstar(self.nf, modulus)
            self.moduli[1:] = [gcd(n, int(order)) for order in self.units.bid_get_cyc()]

    def of(self, a: Element) -> Vector:
        values = [self.field.valuation(a, self.prime)]
        if self.units is None:
            values.append(self.character(self.unit_part(a), self.moduli[1]))
        else:
            values += [int(c) for c in pari.ideallog(self.nf, self.unit_part(a), self.units)]
        return [value % modulus for value, modulus in zip(values, self.moduli)]


class LocalRing:
    """C3: the integers of a completion modulo p^digits, as polynomials in one of them."""

    def __init__(self, completion: Completion, digits: int):
        nf, prime = completion.nf, completion.prime
        self.nf, self.prime, self.digits = nf, prime, digits
        self.modulus, self.degree = pari(prime.p) ** digits, prime.e * prime.f
        n, m = completion.field.degree, self.degree
        ideal = pari.idealpow(nf, prime.ideal, prime.e * digits)
        while True:
            y = pari.Col([pari.random(prime.p**2) for _ in range(n)])
            powers = [pari.nfalgtobasis(nf, pari.nfeltpow(nf, y, i)) for i in range(m + 1)]
            # Each column has coordinates on 1, y, y^2, ... above an integer that has them modulo the ideal.
            columns = [pari.concat(pari.Col(unit_vector(m, i)), powers[i]) for i in range(m)]
            columns += [pari.concat(pari.Col([0] * m), column) for column in ideal]
            hermite = pari.mathnfmodid(pari.matconcat(columns), self.modulus)
            if all(hermite[i, i] == 1 for i in range(m, m + n)):
                break
        self.projection = pari.matrix(m, n, [hermite[i, m + j] for i in range(m) for j in range(n)])
        self.residue_one = pari.Mod(1, self.modulus)
        self.polynomial = (X**m - pari.Polrev(self.projection * powers[m])) * self.residue_one

    def image(self, a: Element) -> Any:
        """The image of an element that is integral above p."""
        column = self.projection * pari.nfalgtobasis(self.nf, a)
        return pari.Mod(pari.Polrev(column) * self.residue_one, self.polynomial)

    def coordinates(self, z: Any) -> Vector:
        return [int(c) for c in z.liftall().Vecrev(self.degree)]

    def inverse(self, unit: Any) -> Any:
        """Each of Newton's steps doubles the valuation of the error."""
        result = unit ** (2 * self.prime.p**self.prime.f - 3)
        for _ in range((self.prime.e * self.digits).bit_length()):
            result *= 2 - unit * result
        return result

    def products(self, rows: list[dict[int, int]], units: list[Any]) -> list[Any]:
        results = []
        for row in rows:
            top = bottom = self.image(1)
            for i, exponent in row.items():
                if exponent > 0:
                    top *= units[i] ** exponent
                elif exponent < 0:
                    bottom *= units[i] ** -exponent
            results.append(top * self.inverse(bottom))
        return results


class Logarithms:
    """C4: the logarithms of units are known modulo p^digits. These are p^excess times a unit times them."""

    def __init__(self, completion: Completion, units: Products, digits: int):
        p, e = completion.prime.p, completion.prime.e
        require(digits * p.bit_length() <= MOST_BITS_IN_A_MODULUS, "a level is too large")
        self.digits = digits
        # Raise to the power p until every unit is 1 modulo p^s. This s balances that with the series.
        s = 1 + isqrt(digits // p.bit_length())
        nu, order = 0, 1
        while order < e * s:
            nu, order = nu + 1, min(p * order, order + e)
        terms = 1
        while (terms + 1) * s - (terms + 1).bit_length() < digits + nu:
            terms += 1
        common = lcm(*range(1, terms + 1))
        series = pari.Polrev([0] + [(-1) ** (n + 1) * (common // n) for n in range(1, terms + 1)])
        self.excess = nu + int(pari.valuation(common, p))
        self.ring = LocalRing(completion, digits + self.excess)
        self.values = []
        for unit in self.ring.products(units.rows, [self.ring.image(base) for base in units.bases]):
            small = unit ** (completion.unit_count * p**nu) - 1
            require(all(c % p**s == 0 for c in self.ring.coordinates(small)), "a logarithm diverges")
            self.values.append(series.subst(X, small))


class Ratio(Completion):
    """The ratio on a finite branch: a sign times powers of a_0, ..., a_r. Forms are in (1, k, x)."""

    def __init__(self, prime: Prime, sign: int, ratios: Products):
        super().__init__(ratios.field, prime)
        self.sign = sign
        self.valuations = [0, *ratios.valuations(prime)]
        self.units = Products(self.field, [self.unit_part(base) for base in ratios.columns], ratios.rows)
        self.logarithms: Logarithms | None = None
        self.known: dict[int, list[Congruence]] = {}

    @cached_property
    def residue_congruence(self) -> Congruence:
        # Discrete logarithms are quick in the part of the group whose order has only small prime factors.
        count = self.unit_count
        order = gcd(count, pow(int(small_primes() % count), count.bit_length(), count))
        indices = self.units.additive(lambda unit: self.character(unit, order))
        return Congruence([index % order for index in [self.character(self.sign, order), *indices]], order)

    def congruences(self, level: int) -> list[Congruence]:
        """B8: what ord(ratio - 1) >= level >= 1 implies."""
        if level not in self.known:
            of_unit = [Congruence(self.valuations, 0), self.residue_congruence]
            self.known[level] = of_unit + self.logarithm_congruences(level)
        return self.known[level]

    def logarithm_congruences(self, level: int) -> list[Congruence]:
        p, e = self.prime.p, self.prime.e
        # From p^j >= e on, the terms of m(t) do not fall.
        least = min(p**j * level - j * e for j in range(e.bit_length() + 1))
        digits = -(-least // e)
        if digits <= 0:
            return []
        if self.logarithms is None or self.logarithms.digits < digits:
            self.logarithms = Logarithms(self, self.units, digits + 16)
        ring, modulus = self.logarithms.ring, p ** (digits + self.logarithms.excess)
        # Times this, the logarithm of the ratio is divisible by p^digits. The base lies in the prime.
        padding = ring.image(self.prime.ideal.pr_get_gen()) ** (e * digits - least)
        congruences = []
        for form in zip(*(ring.coordinates(value * padding) for value in self.logarithms.values)):
            common = gcd(modulus, *form)
            if common < modulus:
                congruences.append(Congruence([0, *(c % modulus // common for c in form)], modulus // common))
        return congruences
