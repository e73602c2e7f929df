"""Several conductors and given traces, as Sage's ideals."""

import pytest
import shafarevich

try:
    import sage.all as sage
except ImportError:
    sage = pytest.importorskip("passagemath_schemes")
x = sage.polygen(sage.QQ)


def trace(curve, prime):
    if curve.has_good_reduction(prime):
        return prime.absolute_norm() + 1 - curve.reduction(prime).cardinality()
    return curve.local_data(prime).bad_reduction_type()


def test_a_dictionary_of_ideals_finds_its_curve():
    K = sage.NumberField(x**3 - x**2 - 2 * x + 1, "a")
    curve = sage.EllipticCurve(K, [1, K.gen(), 1, 0, 0])
    traces = {P: trace(curve, P) for p in (2, 3, 7, 13, 29) for P in K.primes_above(p)}
    found = shafarevich.curves(conductor=curve.conductor(), with_traces=traces)
    assert found.field is K and any(curve.is_isomorphic(each.model) for each in found)
    assert all(trace(each.model, P) == value for each in found for P, value in traces.items())


def test_conductors_and_the_primes_of_traces_are_ideals():
    K = sage.NumberField(x**2 - x - 1, "phi")
    levels = [K.ideal(5 * K.gen() - 2), K.ideal(6)]
    found = shafarevich.curves(conductors=levels, traces=5)
    assert {each.model.conductor() for each in found} == set(levels)
    assert all(each.traces == [trace(each.model, P) for P in found.trace_primes] for each in found)
    assert len(shafarevich.curves(conductor_dividing=levels[1])) == 4


def test_over_q_the_keys_are_integers_or_ideals():
    curve = sage.EllipticCurve([0, 0, 1, -1, 0])
    traces = {sage.ZZ(2): curve.ap(2), sage.ZZ.ideal(3): curve.ap(3)}
    assert [each.model for each in shafarevich.curves(conductor=37, with_traces=traces)] == [curve]
