"""faircut beside its peers: `make bench`, or `make bench ONLY="million growth"`."""

import csv
import os
import platform
import sys
import tempfile
from functools import partial
from importlib.metadata import version
from pathlib import Path

import families
import numpy as np
import ordinary
import peers
import ruled
import seated
import service
from families import arrays_of
from measure import (
    DATA,
    ROOT,
    against,
    alone,
    best,
    command,
    in_turns,
    needs_data,
    peak_megabytes,
    seconds,
    table,
)

import faircut

REAL = ("antenna-14", "antenna-34", "charger-sessions", "charger-drivers")


def warm_up():
    for windows in (1, 3):
        faircut.divide_arrays(*arrays_of(windows, "local", 20_000))


def time_faircut(windows, family, players, layout="deadline"):
    """Return seconds, peak MB and pieces. The certificate has to hold."""
    warm_up()
    arrays = arrays_of(windows, family, players)
    time, bulk = best(faircut.divide_arrays, *arrays, layout=layout)
    memory = peak_megabytes()
    if not (verdict := bulk.check()):
        raise RuntimeError(str(verdict))
    return time, memory, len(bulk.pieces.owners)


def time_peer(peer, arrays):
    """Return seconds and peak MB. The shares have to be faircut's."""
    peer(*families.one_window("local", 20))
    time, found = best(peer, *arrays, runs=3)
    memory, bulk = peak_megabytes(), faircut.divide_arrays(*arrays, layout="deadline")
    if peer is peers.highs_shares:
        np.testing.assert_allclose(found, bulk.numerators / bulk.denominators, rtol=1e-6)
    else:
        np.testing.assert_array_equal(found, (bulk.numerators, bulk.denominators))
    return time, memory


def time_beside_sorting(family):
    """Return the seconds of sorting the ends, of the deadline layout, and of the fewest."""
    warm_up()
    arrays = arrays_of(1, family, 10**6)
    layouts = (partial(faircut.divide_arrays, *arrays, layout) for layout in ("deadline", "fewest"))
    return in_turns(partial(np.argsort, np.concatenate(arrays[:2])), *layouts, runs=7)


def million():
    row = table(
        "One window, 1,000,000 players",
        *(
            "Family",
            "argsort",
            "Deadline",
            "÷ argsort",
            "Peak",
            "Fewest",
            "÷ deadline",
            "Peak",
            "Pieces",
        ),
    )
    for family in families.ONE_WINDOW:
        sort, time, longer = alone(time_beside_sorting, family)
        _, memory, pieces = alone(time_faircut, 1, family, 10**6)
        _, more, fewer = alone(time_faircut, 1, family, 10**6, "fewest")
        row(
            family,
            seconds(sort),
            seconds(time),
            against(time / sort, at_most=5),
            against(memory, at_most=600, unit=" MB"),
            seconds(longer),
            against(longer / time, at_most=3),
            f"{more:,.0f} MB",
            f"{pieces:,} → {fewer:,}",
        )


def growth():
    from matplotlib.figure import Figure

    row = table("Growth: one window, local", "Players", "Time", "÷ the row above", "Peak")
    sizes, times = [10**4, 10**5, 10**6, 10**7], []
    for players in sizes:
        time, memory, _ = alone(time_faircut, 1, "local", players)
        step = against(time / times[-1], at_most=16) if times else ""
        row(f"{players:,}", seconds(time), step, f"{memory:,.0f} MB")
        times.append(time)
    sorts = [best(np.argsort, np.concatenate(arrays_of(1, "local", n)[:2]))[0] for n in sizes]
    ax = Figure((6.4, 4), layout="constrained").add_subplot()
    for peer, label, reach, style in (
        (peers.highs_shares, "leximin LP on HiGHS", [30, 100, 300, 1000], "^:"),
        (peers.ortools_shares, "recursion on OR-Tools", [10**3, 10**4, 10**5], "s--"),
    ):
        found = [alone(time_peer, peer, arrays_of(1, "local", n))[0] for n in reach]
        ax.loglog(reach, found, style, label=label)
    ax.loglog(sizes, times, "o-", linewidth=2.5, label="faircut, with the deadline layout")
    ax.loglog(sizes, sorts, "-.", color="0.5", label="numpy.argsort of the ends")
    ax.set(xlabel="players (one window, local)", ylabel="seconds")
    ax.grid(color="0.9")
    ax.legend(frameon=False, loc="lower left")
    (ROOT / "build").mkdir(exist_ok=True)
    ax.figure.savefig(ROOT / "build" / "growth.png", dpi=110)


def beside(title, peer, cases):
    row = table(title, "Windows", "Family", "Players", "faircut", "Peak", "Peer", "Peak", "Faster")
    for windows, family, players, target in cases:
        time, memory, _ = alone(time_faircut, windows, family, players)
        theirs, their_memory = alone(time_peer, peer, arrays_of(windows, family, players))
        figures = seconds(time), f"{memory:,.0f} MB", seconds(theirs), f"{their_memory:,.0f} MB"
        row(windows, family, f"{players:,}", *figures, against(theirs / time, at_least=target))


def ortools():
    cases = [(1, family, 10**5, 40) for family in ("local", "peak")]
    cases += [(1, family, 3000, 0) for family in ("wide", "nested")]
    cases += [(3, family, 10**5, 4) for family in ("local", "scatter", "peak")]
    cases += [(3, "wide", 3000, 100), ("many", "poll", 500, 4)]
    beside("Beside the recursion on OR-Tools", peers.ortools_shares, cases)


def highs():
    cases = [(1, "local", 1000, 0), (1, "nested", 100, 0), (3, "scatter", 200, 0)]
    beside("Beside a leximin LP on HiGHS", peers.highs_shares, cases)


def hard():
    row = table("Deep and dense inputs", "Windows", "Family", "Players", "Time", "Peak")
    cases = [(1, "geometric", 10**6), (1, "chain", 10**6), (2, "chain", 10**5)]
    for windows, family, players in [*cases, (3, "wide", 10**4), (3, "wide", 10**5)]:
        time, memory, _ = alone(time_faircut, windows, family, players)
        row(windows, family, f"{players:,}", seconds(time), f"{memory:,.0f} MB")


@needs_data
def real():
    row = table(
        "Real data",
        *("File", "Deadline", "OR-Tools", "Pieces", "Fewest", "Pieces", "Lower bound"),
    )
    for name in REAL:
        requests = faircut.read(DATA / f"{name}.csv")
        owners, starts, ends, _ = requests.windows
        theirs, _ = alone(time_peer, peers.ortools_shares, (starts, ends, owners))
        time, plain = best(faircut.divide, requests, layout="deadline")
        longer, few = best(faircut.divide, requests, runs=2)
        counts = (f"{n:,}" for n in (plain.piece_count, few.piece_count, few.least_pieces))
        row(name, seconds(time), seconds(theirs), next(counts), seconds(longer), *counts)


def read_with_csv(path):
    """The quickest way: rows are dropped as they come."""
    with path.open(newline="") as file:
        return sum(1 for _ in csv.reader(file))


def keep_with_csv(path):
    with path.open(newline="") as file:
        return len(list(csv.reader(file)))


def write_rows(path, kind):
    starts, ends, _ = arrays_of(1, "local", 10**6)
    if kind == "times":
        starts, ends = (np.datetime_as_string(c.astype("datetime64[s]")) for c in (starts, ends))
    rows = zip(range(10**6), starts.tolist(), ends.tolist(), strict=True)
    path.write_text("name,start,end\n" + "".join(f"p{k},{a},{b}\n" for k, a, b in rows))


def commands():
    row = table("Large files", "Work", "Time", "Beside", "Ratio", "Peak")
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "in.csv")
        for kind in ("numbers", "times"):
            alone(write_rows, source, kind)
            large = "-m", "faircut", "divide", source, "--format", "csv"
            time, memory = best(command, *large, runs=3, patience=30)
            for reader, how in ((keep_with_csv, "kept"), (read_with_csv, "dropped")):
                base, _ = alone(best, reader, source)
                row(
                    f"1,000,000 rows of {kind}, CSV to CSV",
                    seconds(time),
                    f"`csv.reader`, rows {how}, {seconds(base)}",
                    against(time / base, at_most=25),
                    against(memory, at_most=1500, unit=" MB"),
                )


def graded():
    row = table("Graded preferences", "Requests", "Truthful", "Eating", "Ratio", "Market", "Ratio")
    inputs = {"poll of 200 players, 700 slots": families.graded_poll(200, 700)}
    if DATA.is_dir():
        shifts = inputs["observing-shifts"] = {}
        for line in csv.DictReader((DATA / "observing-shifts.csv").read_text().splitlines()):
            shifts.setdefault(line["name"], []).append((line["start"], line["end"], line["value"]))
    warm_up()
    for name, requests in inputs.items():
        plain = {player: [window[:2] for window in own] for player, own in requests.items()}
        base, _ = best(faircut.divide, plain, runs=3)
        times = [
            best(faircut.divide, requests, mechanism=m, runs=3)[0] for m in ("eating", "market")
        ]
        row(
            name,
            seconds(base),
            *(f(t) for t in times for f in (seconds, lambda t, b=base: against(t / b))),
        )


SECTIONS = (
    *ordinary.SECTIONS,
    million,
    growth,
    ortools,
    highs,
    hard,
    real,
    commands,
    graded,
    *seated.SECTIONS,
    *service.SECTIONS,
    *ruled.SECTIONS,
)

if __name__ == "__main__":
    known = {section.__name__: section for section in SECTIONS}
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"no such section: {', '.join(unknown)}; choose from {', '.join(known)}")
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "llvmlite", "ortools", "scipy")
    )
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")
    alone(warm_up)
    for name in sys.argv[1:] or known:
        known[name]()
