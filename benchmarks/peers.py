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


def _unmet_side(size, tails, heads, capacities, supplies):
    """Return a mask of the source side of a minimum cut, or None where all supply is placed."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver, givers, takers = SimpleMaxFlow(), *map(np.flatnonzero, (supplies > 0, supplies < 0))
    solver.add_arcs_with_capacity(
        np.concatenate([np.full(len(givers), size), tails, takers]),
        np.concatenate([givers, heads, np.full(len(takers), size + 1)]),
        np.concatenate([supplies[givers], capacities, -supplies[takers]]),
    )
    if solver.solve(size, size + 1) != solver.OPTIMAL:
        raise OverflowError("OR-Tools cannot hold these capacities")
    if solver.optimal_flow() == supplies[givers].sum():
        return None
    unmet = np.zeros(size + 2, bool)
    unmet[solver.get_source_side_min_cut()] = True
    return unmet[:size]


def ortools_seats(starts, ends, owners, seats):
    """The same recursion for several seats: the unmet side keeps the seats that it can fill."""
    lengths, players, cells = _edges(starts, ends, owners)
    names = np.arange(players.max() + 1)
    numerators, denominators = np.zeros_like(names), np.ones_like(names)
    stack = [(names, lengths, np.full(len(lengths), seats), players, cells)]
    while stack:
        names, lengths, seats, players, cells = stack.pop()
        used, players = _renumber(players, len(names))
        names = names[used]
        used, cells = _renumber(cells, len(lengths))
        lengths, seats = lengths[used], np.minimum(seats[used], np.bincount(cells))
        n, length = len(names), int((lengths * seats).sum())
        supplies = np.append(np.full(n, length), -lengths * seats * n)
        network = len(supplies), players, n + cells, lengths[cells] * n, supplies
        if n > 1 and (unmet := _unmet_side(*network)) is not None:
            keep = unmet[players]
            left = seats - np.bincount(cells[keep], minlength=len(seats))
            stack.append((names, lengths, seats, players[keep], cells[keep]))
            keep = ~keep & (left[cells] > 0)
            stack.append((names, lengths, left, players[keep], cells[keep]))
        else:
            numerators[names], denominators[names] = length, n
    common = np.gcd(numerators, denominators)
    return numerators // common, denominators // common


def ortools_resources(starts, ends, owners, resources):
    """The same for resources of one seat. The arcs across a cut are full, and become supplies."""
    lengths, windows, cells = _edges(starts, ends, None)
    stands, first, stand = np.unique(
        owners[windows] * len(lengths) + cells, return_index=True, return_inverse=True
    )
    places, place = np.unique(resources[windows] * len(lengths) + cells, return_inverse=True)
    count = owners.max() + 1
    tails = np.append(owners[windows[first]], count + stand)
    heads = np.append(count + np.arange(len(stands)), count + len(stands) + place)
    supplies = np.append(np.zeros(count + len(stands), int), -lengths[places % len(lengths)])
    numerators, denominators = np.zeros(count, int), np.ones(count, int)
    capacities = lengths[np.append(cells[first], cells)]
    stack = [(np.arange(count), supplies, tails, heads, capacities)]
    while stack:
        names, supplies, tails, heads, capacities = stack.pop()
        n, length = len(names), -int(supplies.sum())
        scaled = supplies * n + length * (np.arange(len(supplies)) < n)
        unmet = _unmet_side(len(supplies), tails, heads, capacities * n, scaled)
        if unmet is None:
            numerators[names], denominators[names] = length, n
            continue
        full, supplies = unmet[tails] & ~unmet[heads], supplies.copy()
        np.subtract.at(supplies, tails[full], capacities[full])
        np.add.at(supplies, heads[full], capacities[full])
        for side in (unmet, ~unmet):
            keep, numbers = side[tails] & side[heads], np.cumsum(side) - 1
            if side[:n].any():
                arcs = numbers[tails[keep]], numbers[heads[keep]], capacities[keep]
                stack.append((names[side[:n]], supplies[side], *arcs))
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
