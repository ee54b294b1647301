"""The same shares from general solvers, written as a competent user would."""

import numpy as np


def _edges(starts, ends, owners):
    """Return cell lengths, and each player-to-cell edge once."""
    owners = np.arange(len(starts)) if owners is None else owners
    marks, index = np.unique(np.concatenate([starts, ends]), return_inverse=True)
    firsts, stops = np.split(index, 2)
    sizes = stops - firsts
    players = np.repeat(owners, sizes)
    cells = np.arange(sizes.sum()) + np.repeat(firsts - np.cumsum(sizes) + sizes, sizes)
    if len(owners) > owners.max() + 1:
        keys = np.sort(players * len(marks) + cells)
        players, cells = np.divmod(keys[np.append(True, keys[1:] != keys[:-1])], len(marks))
    return np.diff(marks), players, cells


def _renumber(ids, count):
    """Return the ids in use, and `ids` counted among those, without sorting."""
    used = np.zeros(count, bool)
    used[ids] = True
    return np.flatnonzero(used), (np.cumsum(used) - 1)[ids]


def ortools_shares(starts, ends, owners=None):
    """The breakpoint recursion around OR-Tools' max flow. Returns numerators and denominators."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    lengths, players, cells = _edges(starts, ends, owners)
    names = np.arange(players.max() + 1)
    numerators, denominators = np.zeros_like(names), np.ones_like(names)
    stack = [(names, lengths, players, cells)]
    while stack:
        names, lengths, players, cells = stack.pop()
        used, players = _renumber(players, len(names))
        names = names[used]
        used, cells = _renumber(cells, len(lengths))
        lengths = lengths[used]
        n, m, length = len(names), len(lengths), int(lengths.sum())
        if n > 1:
            source, sink, solver = n + m, n + m + 1, SimpleMaxFlow()
            solver.add_arcs_with_capacity(
                np.concatenate([np.full(n, source), players, n + np.arange(m)]),
                np.concatenate([np.arange(n), n + cells, np.full(m, sink)]),
                np.concatenate([np.full(n, length), np.full(len(cells), length + 1), lengths * n]),
            )
            if solver.solve(source, sink) != solver.OPTIMAL:
                raise OverflowError("OR-Tools cannot hold these capacities")
            if solver.optimal_flow() < length * n:
                unmet = np.zeros(n + m + 2, bool)
                unmet[solver.get_source_side_min_cut()] = True
                for keep in (unmet[players], ~unmet[players] & ~unmet[n + cells]):
                    stack.append((names, lengths, players[keep], cells[keep]))
                continue
        numerators[names], denominators[names] = length, n
    common = np.gcd(numerators, denominators)
    return numerators // common, denominators // common


def highs_shares(starts, ends, owners=None):
    """Leximin by linear programs on HiGHS, fixing players by their duals. Returns floats."""
    from scipy import sparse
    from scipy.optimize import linprog

    lengths, players, cells = _edges(starts, ends, owners)
    n, edges = players.max() + 1, np.arange(len(players))
    gets = sparse.csr_array((np.ones(len(edges)), (players, edges)))
    uses = sparse.csr_array((np.ones(len(edges)), (cells, edges)), (len(lengths), len(edges)))
    shares, free = np.zeros(n), np.ones(n, bool)
    cost = np.append(np.zeros(len(edges)), -1)
    while free.any():
        level = sparse.csr_array(free[:, None].astype(float))
        rows = sparse.block_array([[-gets, level], [uses, None]])
        result = linprog(cost, rows, np.append(-shares * (1 - 1e-12), lengths), method="highs")
        fixed = free & (result.ineqlin.marginals[:n] < -1e-9)
        shares[fixed], free = result.x[-1], free & ~fixed
    return shares
