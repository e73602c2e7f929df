"""Finds and runs the binary. It cannot be a library here, since Sage has its own libpari in-process."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Generator, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from ._errors import BadInput, Incomplete, ShafarevichError
from ._values import option

BAD_INPUT, STOPPED = 2, 3
ANSWERED_BY = "_answered_by"
"""An option that holds a function, which is called in place of the binary and returns the JSON."""


def locate() -> str:
    """``$SHAFAREVICH_BINARY``, else the binary installed with this package, else one on the path."""
    if chosen := os.environ.get("SHAFAREVICH_BINARY"):
        return chosen
    try:
        installed = [Path(str(file.locate())) for file in metadata.files("shafarevich") or []]
    except metadata.PackageNotFoundError:
        installed = []
    # With `pip install --target`, the list of files gives the wrong place.
    installed.append(Path(__file__).parent.parent / "bin" / "shafarevich")
    for path in installed:
        if path.name == "shafarevich" and path.is_file():
            return str(path)
    if found := shutil.which("shafarevich"):
        return found
    raise ShafarevichError("the shafarevich binary was not found; set SHAFAREVICH_BINARY to its path")


def arguments(command: str, form: str, options: Mapping[str, object]) -> list[str]:
    """An option that is None or False is left out."""
    words = [locate(), command, f"--format={form}"]
    for name, given in options.items():
        flag, value = "--" + name.replace("_", "-"), option(name, given)
        if value is not None and value is not False:
            words.append(flag if value is True else f"{flag}={value}")
    return words if options.get("verbose") else [*words, "--quiet"]


def failure(status: int, printed: str, complaints: str) -> ShafarevichError:
    lines = complaints.splitlines() or [f"exit status {status}"]
    message = next((line.removeprefix("error: ") for line in lines if line.startswith("error: ")), lines[-1])
    if status != STOPPED:
        return (BadInput if status == BAD_INPUT else ShafarevichError)(message)
    try:
        return Incomplete(message, json.loads(printed))
    except json.JSONDecodeError:
        return Incomplete(message)


def execute(command: str, options: Mapping[str, object], *operands: str) -> subprocess.CompletedProcess[str]:
    words = [*arguments(command, "json", options), "--", *operands]
    try:
        process = subprocess.run(words, capture_output=True, encoding="utf-8", check=False)
    except OSError as error:
        raise ShafarevichError(f"cannot run {words[0]}: {error}") from error
    if options.get("verbose"):
        print(process.stderr, end="")
    return process


def run(command: str, options: Mapping[str, object], *operands: str) -> dict[str, Any]:
    """Run a command and return its JSON."""
    if callable(answer := options.get(ANSWERED_BY)):
        return dict(answer(command, options))
    refuse_many_fields(options)
    process = execute(command, options, *operands)
    if process.returncode:
        raise failure(process.returncode, process.stdout, process.stderr)
    return dict(json.loads(process.stdout))


def refuse_many_fields(options: Mapping[str, object]) -> None:
    if "fields" in options:
        raise BadInput("for many fields, call over_fields(fields, function, ...)")


def run_over_fields(command: str, options: Mapping[str, object]) -> list[dict[str, Any]]:
    """The JSON for each field, whether or not its list is complete."""
    process = execute(command, options)
    try:
        return list(json.loads(process.stdout)["results"])
    except json.JSONDecodeError:
        raise failure(process.returncode, "", process.stderr) from None


def stream(command: str, options: Mapping[str, object]) -> Generator[dict[str, Any], None, None]:
    """The rows of a command as they come, and its summary if it succeeds. Closing this ends the binary."""
    if ANSWERED_BY in options:
        result = run(command, options)
        yield from result.pop("curves")
        yield result
        return
    refuse_many_fields(options)
    words, summary = arguments(command, "jsonl", options), ""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as errors:
        try:
            process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=errors, encoding="utf-8")
        except OSError as error:
            raise ShafarevichError(f"cannot run {words[0]}: {error}") from error
        with process:
            try:
                for line in process.stdout or ():
                    if line.startswith('{"format_version"'):
                        summary = line
                    elif line.endswith("\n"):
                        yield json.loads(line)
                process.wait()
            finally:
                process.kill()
        errors.seek(0)
        complaints = errors.read()
    if options.get("verbose"):
        print(complaints, end="")
    if process.returncode or not summary:
        raise failure(process.returncode, summary, complaints)
    yield json.loads(summary)
