"""Replacements for Sage's two functions, with the same arguments and the same shapes of result.

Both also take ``threads``, and a ``time_limit`` in seconds, past which they raise :class:`Incomplete`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ._binary import BadInput
from ._commands import curves, sunit
from ._fields import field_of, is_in_sage, reusable


def wants_proof(proof: bool | None) -> bool:
    """Whether to certify. As in Sage, None means the global setting, which is on at first."""
    if proof is None and is_in_sage():
        from sage.structure.proof.all import number_field

        return bool(number_field())
    return proof is None or bool(proof)


def EllipticCurves_with_good_reduction_outside_S(
    S: Iterable[Any] = (),
    proof: bool | None = None,
    verbose: bool = False,
    *,
    field: Any = None,
    threads: int | None = None,
    time_limit: float | str | None = None,
) -> list[Any]:
    """All elliptic curves with good reduction outside the primes ``S``, sorted by conductor.

    The field is Q, unless ``field`` is given or ``S`` holds ideals or elements of a number field.
    With ``proof=False`` the list is complete under GRH. In plain Python a curve is its a-invariants.
    """
    result = curves(
        S, field, certify=wants_proof(proof), verbose=verbose, threads=threads, time_limit=time_limit
    )
    models = [curve.model for curve in sorted(result.curves or [], key=lambda curve: curve.conductor_norm)]
    if is_in_sage() and result.field.absolute_degree() == 1 and not hasattr(result.field, "absolute_field"):
        from sage.schemes.elliptic_curves.ell_egros import curve_key

        models.sort(key=curve_key)
    return models


def solve_S_unit_equation(
    K: Any,
    S: Any,
    prec: int = 106,
    include_exponents: bool = True,
    include_bound: bool = False,
    proof: bool | None = None,
    verbose: bool = False,
    *,
    threads: int | None = None,
    time_limit: float | str | None = None,
) -> Any:
    """The solutions of x + y = 1 in ``S``-units of ``K``, each once up to the order of x and y.

    A solution is (exponents of x, exponents of y, x, y), or (x, y) without ``include_exponents``. In
    Sage the exponents refer to the generators of ``K.S_unit_group(S=S)``. With ``include_bound`` the
    result is (solutions, bound), where no exponent of any solution exceeds the bound in absolute value.
    ``prec`` is ignored: the solver finds the precision that its proof needs. If ``K`` is None, it is the
    field of ``S``.
    """
    S = reusable(S)
    if K is None:
        K = field_of(S)
    needs_exponents = include_exponents or include_bound
    group = None
    if is_in_sage() and hasattr(K, "S_unit_group"):
        S = prime_ideals(K, S)
        group = K.S_unit_group(proof=wants_proof(proof), S=tuple(S)) if needs_exponents else None
    result = sunit(
        S,
        K,
        exponents=needs_exponents and group is None,
        certify=wants_proof(proof),
        verbose=verbose,
        threads=threads,
        time_limit=time_limit,
    )

    def exponents(value: Any, own: list[int] | None) -> tuple[int, ...]:
        return tuple(own or ()) if group is None else tuple(group.log(value))

    seen, solutions = set(), []
    for s in result.solutions:
        if s.y not in seen:
            seen.add(s.x)
            solutions.append((exponents(s.x, s.x_exponents), exponents(s.y, s.y_exponents), s.x, s.y))
    bound = max((abs(e) for solution in solutions for e in solution[0] + solution[1]), default=0)
    listed = solutions if include_exponents else [solution[2:] for solution in solutions]
    return (listed, bound) if include_bound else listed


def prime_ideals(K: Any, S: Any) -> list[Any]:
    """A list of ideals or generators, each of which must be prime; or one element, for its factors."""
    if not isinstance(S, (list, tuple, set, frozenset)):
        return list(K.ideal(S).prime_factors())
    ideals = [K.ideal(prime) for prime in S]
    for ideal in ideals:
        if not ideal.is_prime():
            raise BadInput(f"S must hold only prime ideals, and {ideal} is not one")
    return ideals
