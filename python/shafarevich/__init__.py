"""Elliptic curves with good reduction outside S, and S-unit equations, over any number field.

Each function runs the ``shafarevich`` binary as a subprocess. In plain Python, fields and primes are
given as the command line spells them, and elements come back as strings. In Sage they may also be Sage
objects, and Sage objects come back. A list that is not proved complete is never returned: that raises
:class:`Incomplete`.
"""

from ._binary import BadInput, Incomplete, ShafarevichError
from ._commands import (
    Curve,
    CurveList,
    Extension,
    ExtensionList,
    Solution,
    SolutionList,
    curves,
    fields,
    from_j,
    primes_above,
    sunit,
)
from ._drop_in import EllipticCurves_with_good_reduction_outside_S, solve_S_unit_equation
from ._table import IsogenyClass, Table, table

__all__ = [
    "BadInput",
    "Curve",
    "CurveList",
    "EllipticCurves_with_good_reduction_outside_S",
    "Extension",
    "ExtensionList",
    "Incomplete",
    "IsogenyClass",
    "ShafarevichError",
    "Solution",
    "SolutionList",
    "Table",
    "curves",
    "fields",
    "from_j",
    "primes_above",
    "solve_S_unit_equation",
    "sunit",
    "table",
]
