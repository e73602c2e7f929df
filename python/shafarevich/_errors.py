"""What the package raises."""

from __future__ import annotations

from typing import Any


class ShafarevichError(RuntimeError):
    """The binary is missing, or it failed."""


class BadInput(ShafarevichError, ValueError):
    """The input was refused. The message names the cause."""


class Incomplete(ShafarevichError):
    """The work stopped before the proof that was asked for. ``partial`` is the JSON printed, if any."""

    def __init__(self, message: str, partial: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.partial = partial
