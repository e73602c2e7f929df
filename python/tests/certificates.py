"""Certificates from the solver, for the tests of the checker."""

import json
import os
import subprocess
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory


@cache
def written(command):
    with TemporaryDirectory() as directory:
        path = Path(directory) / "certificate.jsonl"
        solver = os.environ.get("SHAFAREVICH_BINARY", "shafarevich")
        # A list that --certify leaves uncertified has a certificate, and the exit status 3.
        ended = subprocess.run([solver, *command.split(), "--certificate", path], capture_output=True)
        assert path.exists(), ended.stderr
        return path.read_text()


def honest(command):
    return [json.loads(line) for line in written(command).splitlines()]
