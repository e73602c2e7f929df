"""One question over many fields."""

import pytest
import shafarevich
from shafarevich import BadInput, Incomplete, over_fields

FIELDS = ["Q(i)", "x^2 - x - 1", [-7, -1, 1], "Q"]


@pytest.mark.parametrize(
    ("function", "args", "options"),
    [
        (shafarevich.curves, [[]], {"isogeny_classes": True}),
        (shafarevich.sunit, [], {"primes": [2]}),
        (shafarevich.table, [12], {}),
        (shafarevich.from_j, [1728, [2]], {}),
        (shafarevich.thue, [[1, 0, 0, -2]], {}),
        (shafarevich.points, [[0, -2]], {}),
        (shafarevich.fields, [[2]], {"groups": "C2"}),
    ],
)
def test_each_result_is_that_of_its_field_alone(function, args, options):
    answers = over_fields(FIELDS, function, *args, **options)
    assert answers.is_complete
    assert [(answer.line, answer.field) for answer in answers] == list(enumerate(FIELDS, 1))
    assert [answer.result for answer in answers] == [function(*args, field=K, **options) for K in FIELDS]


def test_a_file_gives_its_lines(tmp_path):
    path = tmp_path / "fields.txt"
    path.write_text("# real\r\n2.2.5.1\r\n\r\nQ(√29)\r\n", encoding="utf-16")
    answers = over_fields(path, shafarevich.curves, [], run_dir=tmp_path / "run")
    assert [(a.line, a.field, len(a.result)) for a in answers] == [(2, "2.2.5.1", 0), (4, "Q(√29)", 4)]
    assert [answer.field for answer in answers if answer] == ["Q(√29)"]
    assert "every list is proved complete" in answers._repr_html_()


def test_a_field_that_runs_out_of_time_never_passes_for_an_empty_list():
    slow, quick = over_fields(["Q(zeta37)", "Q"], shafarevich.sunit, [2], time_limit=2, threads=2)
    assert len(quick.result) == 3
    assert not slow.is_complete
    with pytest.raises(Incomplete, match="line 1"):
        bool(slow)


@pytest.mark.parametrize("entry", ["x^2 - 4", "", "# Q(i)", "Q(i)\nQ", 2.5])
def test_no_entry_is_dropped(entry):
    with pytest.raises(BadInput):
        over_fields(["Q", entry], shafarevich.sunit, [2])


def test_refusals_name_their_cause():
    with pytest.raises(BadInput, match=r"^line 2: .*31\.1"):
        over_fields(["2.2.5.1", "Q(i)"], shafarevich.curves, conductor="31.1")
    with pytest.raises(BadInput, match="over_fields"):
        shafarevich.curves([2], fields="fields.txt")
