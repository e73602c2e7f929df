"""One question over many fields, in Sage."""

import subprocess

import pytest
import shafarevich
from shafarevich._binary import locate

sage = pytest.importorskip("sage.all")


def test_each_answer_is_over_the_field_that_was_given():
    K = sage.QuadraticField(2, "s")
    fields = [sage.QQ, sage.QuadraticField(29, "w"), K.extension(sage.polygen(K) ** 2 + 1, "t")]
    for field, answer in zip(fields, shafarevich.over_fields(fields, shafarevich.sunit, [2])):
        assert answer.field is field
        assert answer.result == shafarevich.sunit([2], field)
        assert answer.result and all(s.x.parent() is field and s.x + s.y == 1 for s in answer.result)


def test_a_file_gives_curves_to_the_package_and_to_a_script(tmp_path):
    path, script = tmp_path / "fields.txt", tmp_path / "all.sage"
    path.write_text("Q(sqrt29)\n2.2.5.1\nt^2 - 6\n")
    answers = shafarevich.over_fields(path, shafarevich.curves, [])
    script.write_bytes(
        subprocess.check_output([locate(), "curves", "--primes=none", f"--fields={path}", "--format=sage"])
    )
    names = dict(vars(sage))
    exec(sage.preparse(script.read_text()), names)
    expected = [[1] * 4, [], [1] * 6]
    assert [[curve.model.conductor().norm() for curve in answer.result] for answer in answers] == expected
    assert [[E.conductor().norm() for E in result["curves"]] for result in names["results"]] == expected
    assert names["complete"] and all(E.base_field() is r["K"] for r in names["results"] for E in r["curves"])


def test_an_equation_may_be_in_x_and_y():
    fields = [sage.QuadraticField(3, "s"), sage.QQ]
    answers = shafarevich.over_fields(fields, shafarevich.points, "y^2 = x^3 - 2")
    assert [len(answer.result) for answer in answers] == [6, 2]
    assert all(y**2 == x**3 - 2 for answer in answers for x, y in answer.result)
