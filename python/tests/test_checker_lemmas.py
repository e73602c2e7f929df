"""An unsound checker would pass honest certificates too. So its parts are compared with exact arithmetic."""

import itertools
import math
import os
import random
import subprocess
from fractions import Fraction

import pytest

pytest.importorskip("flint")
pytest.importorskip("cypari2")

from flint import arb  # noqa: E402
from shafarevich.checker import cells, lattices, sieve, verdict  # noqa: E402
from shafarevich.checker.cells import Interval  # noqa: E402
from shafarevich.checker.equations import Shape, evaluate  # noqa: E402
from shafarevich.checker.fields import Field, Products, X, pari  # noqa: E402
from shafarevich.checker.lattices import Congruence, dot  # noqa: E402
from shafarevich.checker.local import LocalClasses, Ratio  # noqa: E402


def holds(congruence, vector):
    value = dot(congruence.form, vector)
    return value == 0 if congruence.modulus == 0 else value % congruence.modulus == 0


@pytest.mark.parametrize("seed", range(60))
def test_enumeration_against_brute_force(seed):
    chance = random.Random(seed)
    size, radius = chance.randint(2, 4), chance.randint(0, 40)

    def form(most):
        return [chance.randint(-most, most) for _ in range(size)]

    congruences = [Congruence(form(3), chance.choice([0, 2, 3, 8])) for _ in range(chance.randint(0, 2))]
    # The first forms keep every point within 8 of the origin.
    forms = [lattices.unit_vector(size, i, 5) for i in range(1, size)] + [form(9), form(9)]
    box = ([1, *x] for x in itertools.product(range(-8, 9), repeat=size - 1))
    coset = [v for v in box if all(holds(congruence, v) for congruence in congruences)]
    expected = [v for v in coset if sum(dot(f, v) ** 2 for f in forms) <= radius**2]
    basis = lattices.solutions(size, congruences)
    if not basis or basis[0][0] != 1:
        assert not coset
        return
    found = lattices.points(basis[0], basis[1:], forms, radius, 10**6).vectors()
    assert all(v in found for v in expected)
    assert all(v in coset and sum(dot(f, v) ** 2 for f in forms) <= radius**2 + size for v in found)


def test_a_point_on_the_boundary_of_a_thin_ellipsoid():
    chance = random.Random(0)
    for _ in range(20):
        point = [1, *(chance.getrandbits(100) for _ in range(4))]
        forms = [[0, *(chance.getrandbits(200) for _ in range(4))] for _ in range(4)]
        for form, value in zip(forms, (3, 4, 12, 0)):
            form[0] = value - dot(form, point)
        offset, *basis = lattices.solutions(5, [])
        assert lattices.points(offset, basis, forms, 13, 100).vectors() == [point]


COMPLETIONS = [
    ("y", 2),
    ("y", 1000003),
    ("y^2 + 1", 2),
    ("y^2 + 1", 3),
    ("y^2 + 1", 5),
    ("y^2 + y + 1", 3),
    ("y^3 - y^2 - 2*y - 8", 2),
    ("y^3 - 10", 3),
    ("y^4 + 1", 2),
    ("y^4 - y^2 + 1", 2),
    ("y^6 + y^3 + 1", 3),
]


def random_integer(field, chance):
    return field.from_pari(pari.Col([chance.randint(1, 30) for _ in range(field.degree)]))


@pytest.mark.parametrize(("polynomial", "p"), COMPLETIONS)
def test_congruences_against_exact_arithmetic(polynomial, p):
    chance, field = random.Random(p), Field(pari(polynomial))
    for prime, depth in itertools.product(field.primes_above(p), [1, 2, 3, 5, 9, 40, 300]):
        # The product of a^x, b^y and c is planted near the sign. None of them need be a unit.
        a, b, noise = (random_integer(field, chance) for _ in range(3))
        x, y, sign = chance.randint(1, 9), chance.randint(1, 9), chance.choice([1, -1])
        uniformizer = field.from_pari(prime.ideal.pr_get_gen()) if prime.e > 1 else p
        c = a**x * (1 + noise * uniformizer**depth) * sign
        ratios = Products.of(field, [[(-field.one, 1)], [(a, 1)], [(b, 1)], [(c, -1), (b, -y)]])
        ratio, vector = Ratio(prime, sign, ratios), [1, 0, x, y, 1]
        level = field.valuation(sign * ratios.multiply(vector[1:]) - 1, prime)
        assert level >= depth
        for t in {1, depth, level}:
            assert all(holds(congruence, vector) for congruence in ratio.congruences(t)), (depth, t)
        if level > prime.e:
            # There the logarithm keeps valuations, so nothing is given away.
            assert not all(holds(congruence, vector) for congruence in ratio.congruences(level + 1))


@pytest.mark.parametrize(("polynomial", "p"), COMPLETIONS[:9])
@pytest.mark.parametrize("n", [2, 4, 6])
def test_local_classes(polynomial, p, n):
    chance, field = random.Random(n), Field(pari(polynomial))
    for prime in field.primes_above(p):
        local = LocalClasses(field, prime, n)
        for _ in range(10):
            a, b = (random_integer(field, chance) / random_integer(field, chance) for _ in range(2))
            total = [(s + t) % m for s, t, m in zip(local.of(a), local.of(b), local.moduli)]
            assert local.of(a * b) == total
            assert local.of(a * b**n) == local.of(a)
            integral = a * field.denominator(a) ** n
            assert bool(pari.nfislocalpower(field.nf, prime.ideal, integral, n)) == (not any(local.of(a)))


def test_a_product_is_not_multiplied_out_to_see_that_it_is_a_unit():
    field = Field(pari("y^2 + 1"))
    i, huge = field.generator, 10**50
    unit = [(2 + i, huge), (2 - i, huge), (5 * field.one, -huge)]
    assert Products.of(field, [unit]).are_units_outside([])
    assert not Products.of(field, [[(2 + i, huge), (2 - i, -huge)]]).are_units_outside([])
    assert field.roots(X**2 + 1) in ([i, -i], [-i, i])


def run_with(command, tmp_path, monkeypatch, inspect):
    """Verify a certificate, and inspect each equation's sieve when it is done."""
    path, solver = tmp_path / "certificate.jsonl", os.environ.get("SHAFAREVICH_BINARY", "shafarevich")
    subprocess.run([solver, *command.split(), "--certificate", path], check=True, capture_output=True)
    run = sieve.Sieve.run
    monkeypatch.setattr(sieve.Sieve, "run", lambda self, advice: (run(self, advice), inspect(self)))
    verdict.verify(str(path))


@pytest.mark.parametrize(
    "command",
    [
        "curves --primes 2,3 --j-only",
        "curves --field x^2+1 --primes 2,(5,x+2) --j-only",
        "curves --field x^2-x-1 --primes 2 --j-only",
        "curves --conductor 2*7421703487487 --two-division S3 --j-only",
        "curves --conductor 2*2147483647 --two-division C2 --j-only",
        "sunit --primes 2,3,5,7 --coefficients=3/11,-13/11",
        "sunit --field x^3-3 --primes 2,3",
        "sunit --field x^2+1 --primes 2 --coefficients=70368744177665*x-70368744177663,1",
    ],
)
def test_a_solution_lies_in_each_block_and_cell_that_has_its_levels(command, tmp_path, monkeypatch):
    chance, tested = random.Random(0), []

    def inspect(done):
        equation, places = done.equation, done.places
        vectors = [[1, *exponents] for exponents, is_solution in done.tested.items() if is_solution]
        for vector in [v for v in vectors if any(v[2:])][:25]:
            levels = [[equation.level(branch, vector) for branch in place.branches] for place in places]
            cell = []
            for v, each in enumerate(levels):
                # An infinite level that lies on a boundary may have been taken one too low.
                high = max(each) + chance.choice([0, 0, 3]) + is_on_boundary(places[v], vector)
                low = chance.choice([0, max(each), max(each)])
                cell.append(Interval(low, high, each.index(max(each)) if low else 0))
            depths = [cells.greatest_depth(place, interval) for place, interval in zip(places, cell)]
            lengths = [abs(evaluate(form, vector)) for place in places for form in place.coordinates]
            if equation.shape is Shape.PAIR and any(all(x > d for d in depths) for x in lengths):
                continue  # It is not deepest.
            found = [v for v in done.cells.points(cell, 10**6).vectors() if v[: len(vector)] == vector]
            assert found, (vector, cell)
            blocks = [block for v, interval in enumerate(cell) for block in done.cells.blocks(v, interval)]
            blocks += done.cells.common_blocks(cell, depths)
            assert any(all(is_within(block, v) for block in blocks) for v in found), (vector, cell)
            tested.append(vector)

    run_with(command, tmp_path, monkeypatch, inspect)
    assert tested


def is_on_boundary(place, vector):
    for branch in place.branches if hasattr(place, "is_real") else []:
        size, turn = abs(float(evaluate(branch.modulus, vector))), evaluate(branch.turns, vector)
        sine = float(turn.sin_pi())
        square = math.expm1(-size) ** 2 + 4 * math.exp(-size) * sine**2
        if abs(math.log2(square) - round(math.log2(square))) < 1e-9:
            return True
    return False


def is_within(block, vector):
    square = sum((abs(evaluate(form, vector)).lower() ** 2 for form in block.forms), arb(0))
    return not square > block.radius**2 * (1 + arb(2) ** -100)


def test_the_first_bound_against_a_calculation_in_floats(tmp_path, monkeypatch):
    """Over Q with S = {2}, the generator is 2 or its like, with N = 2 log 2 and s = 1 / (sqrt 2 log 2)."""
    log, found = math.log, []
    run_with(
        "sunit --primes 2",
        tmp_path,
        monkeypatch,
        lambda done: found.extend(sieve.first_levels(done.equation, done.places)),
    )
    matveev = 2 / log(2) * 3 * 30**6 * 3**5.5 * (4 * log(2) + math.pi) * math.pi
    yu = (16 * math.e) ** 6 * 2**2.5 * log(4) * log(2) * 2 / log(2) ** 2 * 4 * log(2) / (16 * math.e**2)
    c0, c1 = 2 * log(2) + log(2) * (matveev * (1 + log(2)) + 2), 2 * log(2) * yu + log(2) * matveev
    a, b = (3 + c0 / (2**0.5 * log(2)), 1 + c1 / (2**0.5 * log(2)))
    log_b0 = log(2 * (a + b * log(2 * b)))
    assert found == pytest.approx([1 + yu * log_b0, matveev * (1 + log(2) + log_b0)], rel=1e-9)


@pytest.mark.parametrize("power", [1, 2, 75, 400, 401])
def test_signs_of_elements_that_nearly_cancel(power):
    field = Field(pari("y^2 - 2"))
    unit = (1 + field.generator) ** power
    # Its conjugate is (1 - sqrt(2))^power, which is tiny.
    is_odd = power % 2 == 1
    expected = [[True, is_odd, not is_odd], [False, False, True]]
    assert sorted(field.negative_at([field.generator, unit, -unit]), reverse=True) == expected
    assert Field(pari("y^2 + 2")).negative_at([]) == []


@pytest.mark.parametrize("size", [1, 2, 5, 9])
def test_completed_squares_are_the_form(size):
    chance = random.Random(size)
    rows = [[chance.randint(-(10**9), 10**9) for _ in range(size + 1)] for _ in range(size)]
    gram = [[dot(a, b) for b in rows] for a in rows]
    triangle, divisors = lattices.completed_squares(gram)
    y = [chance.randint(-99, 99) for _ in rows]
    total = sum(Fraction(dot(row, y) ** 2, divisor) for row, divisor in zip(triangle, divisors))
    assert total == dot(y, [dot(row, y) for row in gram])
    assert not any(any(row[:i]) for i, row in enumerate(triangle))
