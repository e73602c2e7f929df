"""The package in Sage, against Sage's own functions. Run by scripts/test-sage and test-passagemath."""

import subprocess
import sys

import pytest
import shafarevich

try:
    import sage.all as sage
except ImportError:
    sage = pytest.importorskip("passagemath_schemes")
solver = pytest.importorskip("sage.rings.number_field.S_unit_solver")
x = sage.polygen(sage.QQ)
IS_MODULAR = sage.__name__ != "sage.all"
needs_all_of_sage = pytest.mark.skipif(IS_MODULAR, reason="Sage's own function needs more of Sage")


@needs_all_of_sage
@pytest.mark.parametrize("S", [[], [2], [3], [11], [2, 3]])
def test_curves_over_q_are_sages_in_the_same_order(S):
    ours = shafarevich.EllipticCurves_with_good_reduction_outside_S(S)
    assert ours == sage.EllipticCurves_with_good_reduction_outside_S([sage.ZZ(p) for p in S], proof=False)


def test_curves_over_a_number_field():
    K = sage.NumberField(x**2 - x - 1, "phi")
    P = K.ideal(31, K.gen() - 13)
    curves = shafarevich.EllipticCurves_with_good_reduction_outside_S([P])
    assert len(curves) == 14 and all(
        E.base_field() is K and E.conductor().prime_factors() == [P] for E in curves
    )
    assert len(shafarevich.EllipticCurves_with_good_reduction_outside_S([31], field=K)) == 104
    assert {curve.model.conductor() for curve in shafarevich.curves(field=K, conductor=P).curves} == {P}


@needs_all_of_sage
@pytest.mark.parametrize(
    ("polynomial", "p"), [(x**2 + x + 1, 3), (x**2 + x + 1, 1), (x**2 + 1, 2), (x - 1, 2)]
)
def test_unit_equations_are_sages(polynomial, p):
    K = sage.NumberField(polynomial, "xi")
    S = K.ideal(p).prime_factors()
    ours, bound = shafarevich.solve_S_unit_equation(K, S, 200, include_bound=True)
    assert solver.eq_up_to_order(ours, solver.solve_S_unit_equation(K, S, 200))
    assert all(abs(e) <= bound for solution in ours for e in solution[0] + solution[1])
    assert shafarevich.solve_S_unit_equation(K, S, include_exponents=False) == [s[2:] for s in ours]


def test_a_composite_ideal_is_a_value_error():
    with pytest.raises(ValueError):
        shafarevich.solve_S_unit_equation(sage.NumberField(x**2 + x + 1, "xi"), [3])


def test_results_are_sage_objects():
    extension = shafarevich.fields([2, 3], "Q(i)", groups=["S3"])
    assert all(
        f.polynomial.base_ring() is extension.field and f.polynomial.is_irreducible()
        for f in extension.fields
    )
    assert [P.norm() for P in extension.primes] == [2, 9]
    assert shafarevich.from_j(sage.QQ(-4096) / 11, [11]).curves[0].model.j_invariant() == sage.QQ(-4096) / 11

    relative = sage.NumberField([x**2 + 1, x**2 - 2], "a")
    solutions = shafarevich.sunit(relative.primes_above(2), relative).solutions
    assert len(solutions) == len(shafarevich.sunit(2, "Q(zeta8)").solutions)
    assert all(s.x.parent() is relative and s.x + s.y == 1 for s in solutions)


def test_the_field_is_taken_from_the_primes():
    K = sage.NumberField(x**2 - x - 1, "phi")
    S = K.primes_above(2)
    for primes in (S, S[0], iter(S), [K(2)], [K.ring_of_integers()(2)]):
        result = shafarevich.sunit(primes)
        assert result.field is K and len(result.solutions) == len(shafarevich.sunit(2, K).solutions) > 3
    assert shafarevich.curves(S, j_only=True).count == 384
    assert shafarevich.from_j(1728, S).field is K
    assert shafarevich.fields(S, groups="C2").field is K
    assert shafarevich.primes_above(S) == S


def test_the_field_is_taken_from_the_other_arguments():
    K = sage.NumberField(x**2 - x - 1, "phi")
    assert shafarevich.curves(conductor=K.ideal(6)).field is K
    assert shafarevich.curves([(31, K.gen() - 13)], j_only=True).count == 14
    assert shafarevich.from_j(K(1728), [2]).field is K
    assert shafarevich.sunit([2], coefficients=(1, K.gen())).field is K
    assert shafarevich.sunit([sage.ZZ.ideal(2)]).field is sage.QQ


def test_the_replacements_take_the_field_from_the_primes():
    K = sage.NumberField(x**2 + 1, "i")
    curves = shafarevich.EllipticCurves_with_good_reduction_outside_S([1 + K.gen()])
    assert len(curves) == 64 and curves[0].base_field() is K
    S = K.primes_above(2)
    assert shafarevich.solve_S_unit_equation(None, S) == shafarevich.solve_S_unit_equation(K, S)


def test_an_ideal_of_another_field_is_refused():
    K, L = sage.NumberField(x**2 - x - 1, "phi"), sage.NumberField(x**2 - x + 1, "w")
    for field in (sage.QQ, "Q", L):
        with pytest.raises(shafarevich.BadInput, match="is an ideal of"):
            shafarevich.sunit(K.primes_above(2), field)
    with pytest.raises(shafarevich.BadInput, match="different fields"):
        shafarevich.sunit(K.primes_above(2) + L.primes_above(2))


def test_elements_are_spelled_in_the_variable_of_the_field():
    K = shafarevich.sunit([], "K.<b> = NumberField(y^2 + 1)").field
    result = shafarevich.sunit(K.primes_above(2), "K.<b> = NumberField(y^2 + 1)")
    assert result.primes == K.primes_above(2)


def test_a_table_has_sage_curves_with_their_conductors_and_matrices():
    field = sage.QuadraticField(-1, "i")
    classes = shafarevich.table(72, field, isogeny_matrix=True).classes
    assert [c.label for c in classes] == ["25.1-CMa", "25.3-CMa", "64.1-CMa", "65.2-a", "65.3-a", "72.1-a"]
    for found in classes:
        curve = found.curves[0]
        assert curve.model.conductor().norm() == curve.conductor_norm
        theirs = curve.model.isogeny_class().matrix()
        assert sorted(theirs.list()) == sorted(sum(found.matrix, []))


def test_a_prime_that_prints_as_an_integer_keeps_its_field():
    K = sage.NumberField(x**2 - x - 1, "phi")
    for S in (K.primes_above(2), [K(2)], sage.Set(K.primes_above(2)), sage.vector([K(2)])):
        assert shafarevich.curves(S, j_only=True).count == 384
    curves = shafarevich.EllipticCurves_with_good_reduction_outside_S(K.primes_above(2))
    assert len(curves) == 384 and curves[0].base_field() is K
    with pytest.raises(shafarevich.BadInput, match="proof"):
        shafarevich.EllipticCurves_with_good_reduction_outside_S([2], K)


@pytest.mark.skipif(not IS_MODULAR, reason="only passagemath can be imported in parts")
def test_only_number_fields_are_imported():
    script = """
from shafarevich import EllipticCurves_with_good_reduction_outside_S as curves
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ
K = NumberField(QQ["x"]([-1, -1, 1]), "a")
print(len(curves(K.primes_above(2))), curves([2])[0].conductor())"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "384 32\n"


def test_objects_that_sage_would_convert_are_refused():
    K = sage.NumberField(x**2 + 1, "i")
    strangers = [
        2.0,
        sage.RR(2),
        sage.GF(5)(2),
        sage.Zmod(9)(2),
        sage.Qp(5)(2),
        sage.GF(5)["x"](2),
        K["y"](2),
    ]
    strangers += [sage.ZZ["x"].ideal(2), sage.Zmod(8).ideal(2), sage.matrix([[2]]), sage.pari("Mod(2, 5)")]
    for value in strangers:
        for call in (
            lambda v: shafarevich.curves(v),
            lambda v: shafarevich.curves([v], K),
            lambda v: shafarevich.curves(conductor=v),
            lambda v: shafarevich.from_j(v, [2]),
            lambda v: shafarevich.table(v),
            lambda v: shafarevich.solve_S_unit_equation(K, v),
        ):
            with pytest.raises(shafarevich.BadInput):
                call(value)
    with pytest.raises(shafarevich.BadInput):
        shafarevich.curves([sage.pari("Mod(2, y^2 + 1)")])
    for field in (sage.GF(3)["x"]([1, 0, 1]), K["x"]([-2, 0, 1]), K.ring_of_integers(), sage.ZZ, sage.RR):
        with pytest.raises(shafarevich.BadInput, match="not understood"):
            shafarevich.sunit([2], field)
    for conductors in ([K(8), K(16)], [K.ideal(8), K.ideal(16)]):
        with pytest.raises(shafarevich.BadInput):
            shafarevich.curves(conductor=conductors)
    with pytest.raises(shafarevich.BadInput, match="more than"):
        shafarevich.curves(sage.Primes())


def test_exact_objects_of_other_kinds_are_understood():
    for field in (x**2 + 1, sage.pari("y^2 + 1"), [sage.ZZ(1), sage.QQ(0), 1]):
        assert len(shafarevich.sunit(sage.pari("[2]"), field, time_limit=sage.RR(60))) == 9
    assert shafarevich.curves([(31, x - 13)], x**2 - x - 1, j_only=True).count == 14
    assert len(shafarevich.table(sage.ZZ(11))) == 3


def test_text_has_sages_name_for_the_generator():
    # This phi is not the golden ratio, which is phi + 1.
    K = sage.NumberField(x**2 + x - 1, "phi")
    assert shafarevich.primes_above("(11, phi - 3)", K) == [K.ideal(11, K.gen() - 3)]
    with pytest.raises(shafarevich.BadInput, match="relative"):
        shafarevich.sunit("a + 1", sage.NumberField([x**2 + 1, x**2 - 2], "a"))


def test_text_is_not_evaluated():
    K = sage.NumberField(x**2 + 1, "i")
    solve = shafarevich.solve_S_unit_equation
    assert solve(K, ["i + 1"]) == solve(K, "2") == solve(K, 2) == solve(K, K.primes_above(2))
    with pytest.raises(shafarevich.BadInput):
        solve(K, ["len('ab') + i - 1"])


def test_orbits_valuations_and_groups_of_units():
    K = sage.NumberField(x**2 + 7, "w")
    result = shafarevich.sunit(K.primes_above(2), orbits=True, valuations=True)
    assert result.solutions_in_orbits == len(shafarevich.sunit(K.primes_above(2))) == 6 * len(result) - 3
    for s in result:
        assert s.x_valuations == [s.x.valuation(P) for P in result.primes]
        assert s.y_valuations == [s.y.valuation(P) for P in result.primes]
    K = sage.NumberField(x**2 - x - 1, "phi")
    result = shafarevich.sunit(first_group=[K.gen()], second_group=K.unit_group(), exponents=True)
    assert result.field is K and [s.x for s in result] == [K.gen() ** s.x_exponents[0] for s in result]
    assert sorted(s.x_exponents[0] for s in result) == [-2, -1, 1, 2]
