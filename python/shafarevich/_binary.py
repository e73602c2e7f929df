"""Finds and runs the binary. It cannot be a library here, since Sage has its own libpari in-process."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

BAD_INPUT, STOPPED = 2, 3


class ShafarevichError(RuntimeError):
    """The binary is missing, or it failed."""


class BadInput(ShafarevichError, ValueError):
    """The input was refused. The message names the cause."""


class Incomplete(ShafarevichError):
    """The work stopped before the proof that was asked for. ``partial`` is the JSON printed, if any."""

    def __init__(self, message: str, partial: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.partial = partial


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


def run(command: str, options: Mapping[str, object], *operands: str) -> dict[str, Any]:
    """Run a command and return its JSON. An option that is None or False is left out."""
    arguments = [locate(), command, "--format=json"]
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is not None and value is not False:
            arguments.append(flag if value is True else f"{flag}={value}")
    is_verbose = bool(options.get("verbose"))
    try:
        process = subprocess.run(
            [*arguments, *([] if is_verbose else ["--quiet"]), "--", *operands],
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
    except OSError as error:
        raise ShafarevichError(f"cannot run {arguments[0]}: {error}") from error
    if is_verbose:
        print(process.stderr, end="")
    if process.returncode == 0:
        result: dict[str, Any] = json.loads(process.stdout)
        return result

    lines = process.stderr.splitlines() or [f"exit status {process.returncode}"]
    message = next((line.removeprefix("error: ") for line in lines if line.startswith("error: ")), lines[-1])
    if process.returncode == STOPPED:
        try:
            partial = json.loads(process.stdout)
        except json.JSONDecodeError:
            partial = None
        raise Incomplete(message, partial)
    raise (BadInput if process.returncode == BAD_INPUT else ShafarevichError)(message)
