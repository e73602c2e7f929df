"""Several conductors, given traces and parts of tables, in plain Python."""

from fractions import Fraction

import pytest
import shafarevich


def models(result):
    return sorted(str(curve.model) for curve in result)


def test_a_list_of_conductors_has_the_curves_of_each():
    each = [curve for n in (11, 14, 37) for curve in shafarevich.curves(conductor=n)]
    for conductors in ([11, 14, 37], (37, "2*7", 11), {11, 14, 37}, iter([11, 14, 37]), "11,14,37"):
        assert models(shafarevich.curves(conductors=conductors)) == models(each)
    assert {curve.conductor for curve in shafarevich.curves(conductor_dividing=154)} == {
        *("11", "2 * 7", "7 * 11", "2 * 7 * 11")
    }


def test_two_conductors_are_told_from_the_generators_of_one():
    two = shafarevich.curves(field="2.2.5.1", conductors=[6, "5*x - 2"])
    one = shafarevich.curves(field="2.2.5.1", conductors=[(31, "x + 12")])
    assert (len(two), len(one)) == (10, 6)
    with pytest.raises(shafarevich.BadInput, match="ambiguous"):
        shafarevich.curves(field="2.2.5.1", conductors=[31, "x + 12"])


def test_traces_and_invariants_need_no_classes():
    result = shafarevich.curves(conductor=15, two_division="trivial", traces=4, invariants=True)
    assert [str(p) for p in result.trace_primes] == ["2", "3", "5", "7"]
    assert [curve.traces for curve in result] == [[-1, -1, 1, 0]] * 3
    assert sorted(curve.torsion for curve in result) == [[2, 2], [2, 4], [2, 4]]
    assert len(set(result)) == 3
    assert shafarevich.curves(conductor=15).trace_primes is None


def test_given_traces_choose_a_class():
    for traces in ({2: -2, 3: -3}, [(2, -2), ("3.1", Fraction(-3))], zip([2, 3], [-2, -3]), "2:-2,3:-3"):
        assert len(shafarevich.curves(conductor=37, with_traces=traces)) == 1
    assert len(shafarevich.curves(conductor=37, with_traces={})) == 4
    assert len(shafarevich.curves(field="2.2.5.1", conductor="31.1", with_traces={(11, "x + 3"): 4})) == 6


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"conductor": 37, "with_traces": {2: 3}}, "Hasse"),
        ({"conductor": 37, "with_traces": {2: 0, "2.1": 0}}, "twice"),
        ({"conductor": 37, "with_traces": [-2, -3]}, "dictionary"),
        ({"conductor": 37, "with_traces": {2: 0.0}}, "integer"),
        ({"conductor": 37, "with_traces": {2.1: 0}}, "label as a string"),
        ({"conductors": []}, "empty"),
        ({"conductors": 11}, "list of conductors"),
        ({"conductors": [11], "conductor": 11}, "cannot be used"),
    ],
)
def test_bad_questions_name_their_cause(arguments, cause):
    with pytest.raises(shafarevich.BadInput, match=cause):
        shafarevich.curves(**arguments)


def test_parts_of_a_table():
    primes = shafarevich.table(40, prime_conductors=True, traces=2)
    assert [each.label for each in primes.classes] == ["11.a", "17.a", "19.a", "37.a", "37.b"]
    assert [str(p) for p in primes.trace_primes] == ["2", "3"]
    full = shafarevich.table(21, two_division=["trivial"])
    assert [(each.label, len(each)) for each in full.classes] == [(None, 3), (None, 1), (None, 2)]
