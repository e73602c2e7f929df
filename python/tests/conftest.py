"""Fixtures for the tests of the checker."""

import json
import re

import pytest
from shafarevich.checker.__main__ import main


@pytest.fixture
def check(tmp_path, capsys):
    """Gives the exit status and the output, for a list of lines or for bytes."""

    def run(lines, *options):
        path = tmp_path / "certificate.jsonl"
        is_raw = isinstance(lines, bytes)
        path.write_bytes(lines if is_raw else "".join(json.dumps(line) + "\n" for line in lines).encode())
        status = main([str(path), *options])
        output = capsys.readouterr()
        assert ("PROVED" in output.out) == (status == 0)
        return status, output.out + output.err

    return run


@pytest.fixture
def failing_step(check):
    def run(lines):
        status, message = check(lines)
        assert status == 1, message
        return re.match(r"NOT PROVED: line \d+.*?, step '(.*?)'", message)[1]

    return run
