"""Timing and memory, each job in a process of its own."""

import multiprocessing
import os
import resource
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from functools import wraps
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"

_BYTES_PER_UNIT = 1 if sys.platform == "darwin" else 1024


def needs_data(section):
    """Run a section in the folder of the real data, or skip it where that is absent."""

    @wraps(section)
    def run():
        if not DATA.is_dir():
            print(f"\nThe real data is not in ../shared, so {section.__name__} is skipped.")
            return
        with chdir(DATA):
            section()

    return run


def best(action, *arguments, runs=5, patience=10, **options):
    """Return the least seconds and the result, of `runs` calls or as many as `patience` allows."""
    times = []
    while len(times) < runs and sum(times) < patience:
        result = None  # The last result must not count toward the next one's memory.
        start = time.perf_counter()
        result = action(*arguments, **options)
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_megabytes():
    """Return this process's peak resident memory so far, libraries included."""
    status = Path("/proc/self/status")
    if status.exists():  # Linux's `getrusage` would count the parent's peak too.
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _BYTES_PER_UNIT / 1e6


def in_turns(*actions, runs):
    """Return each action's least seconds. Taking turns spreads a busy machine's noise evenly."""
    rounds = [[best(action, runs=1)[0] for action in actions] for _ in range(runs)]
    return [min(times) for times in zip(*rounds, strict=True)]


def alone(job, *arguments):
    """Run a job in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(job, *arguments).result()


def command(*arguments, **settings):
    """Run Python with these arguments, and return its peak memory in MB."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    line = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(line, env=os.environ | settings, **quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{line} failed")
    return usage.ru_maxrss * _BYTES_PER_UNIT / 1e6


def output_of(*arguments):
    """Run Python with these arguments, and return what it prints."""
    line = [sys.executable, *map(str, arguments)]
    return subprocess.run(line, capture_output=True, check=True).stdout


def table(title, *columns):
    """Print a Markdown table's head, and return the function that prints its rows."""

    def row(*cells):
        print("|", " | ".join(map(str, cells)), "|", flush=True)

    print(f"\n## {title}\n")
    row(*columns)
    print("|" + "---|" * len(columns))
    return row


def seconds(time):
    return f"{time:.3g} s"


def against(figure, *, at_most=float("inf"), at_least=0, unit="×"):
    """Return a figure, marked where it misses its target."""
    text = f"{figure:,.0f}" if figure >= 100 else f"{figure:.1f}"
    return text + unit + ("" if at_least <= figure <= at_most else " **missed**")
