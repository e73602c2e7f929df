"""No field is left out: the quadratic fields are a cover (E8 or Lemma 4), and the cubic ones are all (E3)."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from flint import nmod_poly

from .certificate import Line
from .fields import Element, Extension, Field, X, Y, over_denominator, pari, prime_to, residue, to_pari
from .lattices import dot
from .powers import PowerClasses
from .refusals import require
from .rules import Rules
from .units import ClassGroup

MOST_SQUARE_CLASSES = 2**22
MOST_PRIMES_TO_SEPARATE = 400

SquareClass = tuple[int, ...]


def read_extension(rules: Rules, line: Line) -> Extension:
    """The field of a line, which has degree 2 or 3 over K and is unramified outside S'."""
    base, below = rules.field, sorted({prime.p for prime in rules.with_two})
    # A first test, which needs no factoring.
    rest = prime_to(int(to_pari(line.field).poldisc()) or 1, [*below, base.discriminant])
    require(bool(pari.issquare(rest)), "it is ramified outside S and 2")
    extension = Extension.of_line(base, line, (2, 3))
    relative_norm = extension.field.discriminant // base.discriminant**extension.degree
    others = [prime for p in below for prime in base.primes_above(p) if prime not in rules.with_two]
    is_unramified = all(above.e == prime.e for prime in others for above in extension.primes_above(prime))
    require(is_unramified and prime_to(relative_norm, below) == 1, "it is ramified outside S and 2")
    return extension


def is_separable(polynomial: nmod_poly) -> bool:
    return bool(polynomial.gcd(polynomial.derivative()).degree() == 0)


class Census:
    """The fields of the lines and their conjugates, by discriminant class."""

    def __init__(self, rules: Rules, squares: PowerClasses, extensions: list[Extension]):
        self.rules, self.field, self.squares = rules, rules.field, squares
        require(2**squares.size <= MOST_SQUARE_CLASSES, "there are too many square classes")
        # E2 and the parities: the classes that the discriminant of a wanted curve can have.
        outside = [prime for prime in squares.primes if prime not in rules.with_two]
        self.classes: dict[SquareClass, Element] = {}
        for exponents in squares.everything():
            d = squares.element(exponents)
            if rules.allows_class(d) and all(self.field.valuation(d, prime) % 2 == 0 for prime in outside):
                self.classes[tuple(exponents)] = d
        self.quadratic: set[SquareClass] = set()
        self.cubic: dict[SquareClass, list[Any]] = defaultdict(list)
        symmetries = rules.symmetries()
        for extension in extensions:
            if extension.degree == 2 or rules.is_counted(extension):
                for sigma in symmetries:
                    conjugate = pari.Pol([sigma.up(c) for c in extension.polynomial.Vec()], X)
                    d = squares.square_class(self.field.one * conjugate.poldisc())
                    if extension.degree == 2:
                        self.quadratic.add(d)
                    else:
                        self.cubic[d].append(conjugate)

    def require_cover(self) -> None:
        if not {"trivial", "C2"} & set(self.rules.groups) or self.rules.wild_above_three():
            return
        missing = {c: d for c, d in self.classes.items() if any(c) and c not in self.quadratic}
        if not self.is_anchored(list(missing.values())):
            require(self.is_hilbert_cover(list(missing)), "the quadratic fields are not a cover")

    def is_anchored(self, missing: list[Element]) -> bool:
        """Lemma 4: at some anchoring place, no missing class is a square."""
        rules = self.rules
        real_count, above_two = self.field.real_places, self.field.primes_above(2)
        if any(map(all, self.field.negative_at(missing))):
            return True
        anchors = [prime for prime in rules.primes if rules.exponent(prime) == 1]
        if real_count > 0 or len(above_two) == 1:
            anchors += [prime for prime in above_two if prime.e == 1 and rules.exponent(prime) == 0]
        return any(not any(rules.is_square_at(prime, d) for d in missing) for prime in anchors)

    def is_hilbert_cover(self, missing: list[SquareClass]) -> bool:
        """E8: -1 is not missing, and no edge joins two missing classes. Each symbol is bilinear."""
        if self.squares.square_class(-self.field.one) in missing:
            return False
        nf, basis = self.field.nf, self.squares.generators
        symbols = []
        for prime in self.rules.with_two:
            symbols.append([[int(pari.nfhilbert(nf, a, b, prime.ideal) < 0) for a in basis] for b in basis])
        for is_negative in self.field.negative_at(basis):
            symbols.append([[a * b for a in is_negative] for b in is_negative])
        for first in missing:
            joined = missing
            for matrix in symbols:
                form = [dot(row, first) for row in matrix]
                joined = [second for second in joined if dot(form, second) % 2 == 0]
            if joined:
                return False
        return True

    def require_cubics(self, class_group: ClassGroup) -> None:
        for square_class, d in self.classes.items():
            if ("S3" if any(square_class) else "C3") not in self.rules.groups:
                continue
            ramified, rooted = self.rules.ramifiable(d), self.rules.rooted(d)
            rank = class_group.cubic_rank(ramified, rooted)
            if any(square_class):
                # C8: the part that conjugation inverts is what the group of K leaves.
                resolvent = self.quadratic_field(d)
                above = ClassGroup(resolvent.field, class_group.certify)
                above.prove_whole()
                rank = above.cubic_rank(resolvent.all_above(ramified), resolvent.all_above(rooted)) - rank
            require(rank >= 0, "PARI's ray class groups contradict each other")
            count, listed = (3**rank - 1) // 2, self.count_distinct(self.cubic[square_class])
            require(listed == count, f"d = {self.field.text(d)} has {count} cubic fields, not {listed}")

    def quadratic_field(self, d: Element) -> Extension:
        relative = pari.rnfinit(self.field.nf, X**2 - (d * self.field.denominator(d) ** 2).lift())
        polynomial, root = pari.polredbest(pari.nfinit(relative), 1)
        field = Field(polynomial.subst(X, Y))
        image = pari.rnfeltup(relative, self.field.generator).lift().subst(X, root).lift().subst(X, Y)
        extension = Extension(self.field, field, field.one * image)
        has_root = bool(field.roots(X**2 - extension.up(d)))
        require(has_root and extension.degree == 2, "PARI gave a false quadratic field")
        return extension

    def count_distinct(self, cubics: list[Any]) -> int:
        """A lower bound on the number of fields, from their numbers of roots modulo primes of degree 1."""
        base = [int(c) for c in self.field.polynomial.Vecrev()]
        fractions = [[over_denominator(self.field.one * c) for c in cubic.Vecrev()] for cubic in cubics]
        splittings: list[tuple[int, ...]] = [() for _ in cubics]
        p, used = 100, 0
        while len(set(splittings)) < len(cubics) and used < MOST_PRIMES_TO_SEPARATE:
            p = int(pari.nextprime(p + 1))
            if any(bottom % p == 0 for cubic in fractions for _, bottom in cubic):
                continue
            for root, _ in nmod_poly(base, p).roots():
                reduced = [nmod_poly([residue(c, root) for c in cubic], p) for cubic in fractions]
                if nmod_poly(base, p).derivative()(root) != 0 and all(map(is_separable, reduced)):
                    splittings = [(*known, len(g.roots())) for known, g in zip(splittings, reduced)]
                    used += 1
        return len(set(splittings))
