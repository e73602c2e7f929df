"""For each line `[ainvs, primes]` of the input, print Sage's CPU seconds, and its x or its failure.

Each curve has a process of its own, which is cut after the number of CPU seconds that is the argument.
Start-up is not counted. The basis is computed, and not read from Sage's database.
"""

import json
import os
import signal
import sys

from sage.all import ZZ, EllipticCurve


def x_coordinates(ainvs: list[int], primes: list[int]) -> list[str]:
    curve = EllipticCurve(ainvs)
    basis = curve.gens(use_database=False)
    if primes:
        points = curve.S_integral_points([ZZ(p) for p in primes], mw_base=basis)
    else:
        points = curve.integral_points(mw_base=basis)
    return sorted({str(point[0]) for point in points})


def answer_in_child(ainvs: list[int], primes: list[int], cut: float, pipe: int) -> None:
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, cut)
    # mwrank prints its doubts.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    answer: dict[str, object]
    try:
        answer = {"x": x_coordinates(ainvs, primes)}
    except (ArithmeticError, RuntimeError, ValueError) as error:
        answer = {"failure": str(error).splitlines()[0]}
    with os.fdopen(pipe, "w") as out:
        json.dump(answer, out)


def measure(ainvs: list[int], primes: list[int], cut: float) -> dict[str, object]:
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            answer_in_child(ainvs, primes, cut, writing)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        text = pipe.read()
    _, status, usage = os.wait4(child, 0)
    was_cut = os.WIFSIGNALED(status) and os.WTERMSIG(status) == signal.SIGPROF
    answer = json.loads(text) if text else {"failure": "cut" if was_cut else "crashed"}
    return {"question": [ainvs, primes], "seconds": usage.ru_utime + usage.ru_stime, **answer}


# Sage imports much on first use, which is start-up too.
x_coordinates([0, 0, 1, -1, 0], [2])
for line in sys.stdin:
    ainvs, primes = json.loads(line)
    print(json.dumps(measure(ainvs, primes, float(sys.argv[1]))), flush=True)
