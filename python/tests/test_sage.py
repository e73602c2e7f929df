"""The package in Sage, against Sage's own functions. Run by scripts/test-sage."""

import pytest
import shafarevich

sage = pytest.importorskip("sage.all")
solver = pytest.importorskip("sage.rings.number_field.S_unit_solver")
x = sage.polygen(sage.QQ)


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
