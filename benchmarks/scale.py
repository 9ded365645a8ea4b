"""Memory, growth of time with size, and start-up, each in a process of its own."""

import os
import subprocess
import sys
import tempfile

from timing import best_times, print_table, verdict

LIMIT_MB = 500
# Prints the best time of three calls, and the process's peak memory with its inputs and results.
MEASURE = """
import resource, sys, time, numpy as np, symdyn
size = {size}
elcentro = symdyn.read_record("elcentro")
def noise():
    return symdyn.Record(np.random.default_rng().normal(size=size), 0.01, units="m/s2")
arguments = {arguments}
times = []
for _ in range(3):
    start = time.perf_counter()
    symdyn.{function}(*arguments)
    times.append(time.perf_counter() - start)
unit = 1 if sys.platform == "darwin" else 1024
print(min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6)
"""
JOBS = {
    "oscillators": (10**6, "response_spectrum", "elcentro, np.geomspace(0.02, 10, size)"),
    "samples, 200 periods": (10**7, "response_spectrum", "(noise(),)"),
    "samples, RotD": (10**7, "rotd_spectrum", "noise(), noise()"),
}


def python(*arguments, **settings):
    environment = os.environ | {"NUMBA_NUM_THREADS": "1"} | settings
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout


def growth_rows():
    for name, (size, function, arguments) in JOBS.items():
        (small_time, _), (time, memory) = (
            map(
                float,
                python(
                    "-c", MEASURE.format(size=n, function=function, arguments=arguments)
                ).split(),
            )
            for n in (size // 10, size)
        )
        growth = time / small_time
        met = verdict(memory < LIMIT_MB and growth < 13)
        yield f"{size:,} {name}", time, growth, memory, f"about 10, under {LIMIT_MB} MB: {met}"


def start_rows(scratch):
    # An install keeps its bytecode, even if this shell is set not to.
    settings = {"PYTHONPYCACHEPREFIX": scratch, "PYTHONDONTWRITEBYTECODE": ""}

    def spectrum(cache):
        python("-m", "symdyn", "spectrum", "elcentro", NUMBA_CACHE_DIR=cache, **settings)

    bare, warm, cold = best_times(
        [
            lambda: python("-c", "import numba", **settings),
            lambda: spectrum(scratch),
            lambda: spectrum(tempfile.mkdtemp(dir=scratch)),
        ],
        rounds=3,
        seconds=1.5,
    )
    yield "import numba", bare, 1.0, ""
    yield "symdyn spectrum elcentro", warm, warm / bare, f"under 1.5: {verdict(warm < 1.5 * bare)}"
    yield "the same, first run", cold, cold / bare, ""


def main():
    header = ["work", "s", "times that of a tenth", "peak MB", "target"]
    print_table("Size, on one thread", header, list(growth_rows()))
    with tempfile.TemporaryDirectory() as scratch:
        print_table("Start-up", ["command", "s", "ratio", "target"], list(start_rows(scratch)))


if __name__ == "__main__":
    main()
