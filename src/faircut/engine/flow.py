"""Maximum flow where players have several windows, without listing player-to-cell edges.

A window is a range of cells, and the flow is a short list of holdings in each cell. A greedy gives
the start. Each round then searches outward from all unmet players at once, layer by layer, and
sweeps back, passing free time toward them along all shortest paths together: push-relabel with
exact labels. Layers are sorted along the line, so that both passes stream through memory.
"""

from typing import NamedTuple

from faircut.engine.kernels import NONE, Vector, kernel
from faircut.engine.skipping import first_open_cell

HOLDINGS_PER_SLOT = 5
"""The greedy, or a sweep, makes at most one holding for each window and cell: 1.5 for each slot."""


_SHORT = 32
"""Up to this many cells, stepping through a window is faster than skipping through it."""


class Node(NamedTuple):
    """A node's players, windows and cells all count from `low`, each up to their own end."""

    low: int
    stop: int
    player_end: int
    window_end: int
    cell_end: int
    denominator: int


class Players(NamedTuple):
    """Amounts here and below are multiplied by the node's denominator."""

    needs: Vector
    yields: Vector
    """What the player holds in the layer of cells through which the search reached them."""
    depths: Vector
    """The layer in which the search reached the player, counted from `low`, or NONE."""
    last_windows: Vector


class Windows(NamedTuple):
    """In order of their starts."""

    amounts: Vector
    owners: Vector
    first_cells: Vector
    stop_cells: Vector
    earlier: Vector
    """The same player's window before this one, or NONE."""
    by_end: Vector


class Cells(NamedTuple):
    """One more than a node has, so that `onward` always finds an open one."""

    lengths: Vector
    rooms: Vector
    first_holdings: Vector
    onward: Vector
    """Skips cells that are full, for the greedy, or already reached, for the search."""


class Holdings(NamedTuple):
    """Doubly linked lists, one for each cell."""

    amounts: Vector
    windows: Vector
    owners: Vector
    cells: Vector
    before: Vector
    after: Vector


class Layers(NamedTuple):
    """Layer `d` has the windows of the players at depth `d`, the cells that those reach first, and
    the holdings in these cells. Each lies between its bounds `d` and `d + 1`."""

    holdings: Vector
    holders: Vector
    windows: Vector
    cells: Vector
    holding_bounds: Vector
    window_bounds: Vector
    cell_bounds: Vector
    spare: Vector
    counts: Vector


class Network(NamedTuple):
    """All the vectors of the flow problem."""

    players: Players
    windows: Windows
    cells: Cells
    holdings: Holdings
    layers: Layers


@kernel
def maximise(net: Network, node: Node) -> bool:
    """Turn the windows' amounts into a maximum flow, and tell whether it meets every need.

    If not, the players with a depth, and the cells that `onward` skips, are the unmet side of a
    minimum cut.
    """
    fresh = _serve(net, node)
    while True:
        depth = _search(net, node)
        if depth <= node.low:
            return depth == node.low
        while depth > node.low:
            depth -= 1
            _release(net, depth)
            fresh = _take(net, node, depth, fresh)
        if _crowded(node, fresh):
            fresh = _serve(net, node)


@kernel
def _crowded(node: Node, fresh: int) -> bool:
    """Tell whether another sweep, and a search's list of it, could overrun the node's holdings."""
    return (
        fresh + 2 * (node.window_end + node.cell_end - 2 * node.low) > HOLDINGS_PER_SLOT * node.stop
    )


@kernel
def _serve(net: Network, node: Node) -> int:
    """Place the windows' amounts leftmost, in order of ends, adding what their owners still need.

    Return the first unused holding.
    """
    players, windows, cells, _, _ = net
    for cell in range(node.low, node.cell_end):
        cells.rooms[cell] = cells.lengths[cell] * node.denominator
        cells.first_holdings[cell], cells.onward[cell] = NONE, 0
    cells.onward[node.cell_end] = 0
    fresh = HOLDINGS_PER_SLOT * node.low
    for place in range(node.low, node.window_end):
        window = windows.by_end[place]
        owner = windows.owners[window]
        wanted = windows.amounts[window] + players.needs[owner]
        left, cell = wanted, windows.first_cells[window]
        while left > 0:
            cell = first_open_cell(cells.onward, cell)
            if cell >= windows.stop_cells[window]:
                break
            taken = min(left, cells.rooms[cell])
            _hold(net, fresh, cell, window, taken)
            fresh, left = fresh + 1, left - taken
            cells.onward[cell] = int(cells.rooms[cell] == 0)
        players.needs[owner], windows.amounts[window] = left, wanted - left
    return fresh


@kernel
def _hold(net: Network, holding: int, cell: int, window: int, amount: int) -> None:
    _, windows, cells, holdings, _ = net
    holdings.windows[holding], holdings.owners[holding] = window, windows.owners[window]
    holdings.amounts[holding], holdings.cells[holding] = amount, cell
    first = cells.first_holdings[cell]
    holdings.before[holding], holdings.after[holding] = NONE, first
    if first != NONE:
        holdings.before[first] = holding
    cells.first_holdings[cell] = holding
    cells.rooms[cell] -= amount


@kernel
def _search(net: Network, node: Node) -> int:
    """Build the layers, and return the one past the last with free time.

    That is `low` where nobody is unmet, and NONE where no free time can be reached. Lists grow by
    writing an entry and then counting it or not, because a branch there cannot be predicted.
    """
    players, windows, cells, _, layers = net
    depth = queued = node.low
    for player in range(node.low, node.player_end):
        unmet = players.needs[player] > 0
        players.depths[player], players.yields[player] = depth if unmet else NONE, 0
        layers.windows[queued] = players.last_windows[player]
        queued += int(unmet)
    if queued == node.low:
        return node.low
    for cell in range(node.low, node.cell_end):
        cells.onward[cell] = 0

    layers.window_bounds[depth] = layers.cell_bounds[depth] = node.low
    layers.holding_bounds[depth] = HOLDINGS_PER_SLOT * node.low
    deepest = NONE
    while layers.window_bounds[depth] < queued:
        queued = _follow(layers.windows, layers.window_bounds[depth], queued, windows.earlier)
        _sort(layers, layers.window_bounds[depth], queued, node)
        layers.window_bounds[depth + 1] = queued
        if _reach_cells(net, depth):
            deepest = depth + 1
        queued = _reach_holders(net, depth)
        depth += 1
    return deepest


@kernel
def _reach_cells(net: Network, depth: int) -> bool:
    """List a layer's cells, in order, and tell whether any has free time."""
    _, windows, cells, _, layers = net
    reached, roomy = layers.cell_bounds[depth], False
    for place in range(layers.window_bounds[depth], layers.window_bounds[depth + 1]):
        window = layers.windows[place]
        cell, stop = windows.first_cells[window], windows.stop_cells[window]
        if stop - cell <= _SHORT:
            for cell in range(windows.first_cells[window], stop):
                layers.cells[reached] = cell
                reached += int(cells.onward[cell] == 0)
                cells.onward[cell] = max(cells.onward[cell], 1)
            continue
        cell = first_open_cell(cells.onward, cell)
        while cell < stop:
            cells.onward[cell], layers.cells[reached] = 1, cell
            reached += 1
            cell = first_open_cell(cells.onward, cell + 1)
    layers.cell_bounds[depth + 1] = reached
    for place in range(layers.cell_bounds[depth], reached):
        roomy |= cells.rooms[layers.cells[place]] > 0
    return roomy


@kernel
def _reach_holders(net: Network, depth: int) -> int:
    """List a layer's holdings, and start the next layer with one window of each new holder."""
    players, _, cells, holdings, layers = net
    first = listed = layers.holding_bounds[depth]
    for place in range(layers.cell_bounds[depth], layers.cell_bounds[depth + 1]):
        layers.holdings[listed] = cells.first_holdings[layers.cells[place]]
        listed += 1
    stop = _follow(layers.holdings, first, listed, holdings.after)
    layers.holding_bounds[depth + 1] = stop
    for place in range(first, stop):
        layers.holders[place] = holdings.owners[layers.holdings[place]]
    queued = layers.window_bounds[depth + 1]
    for place in range(first, stop):
        holder = layers.holders[place]
        new = int(players.depths[holder] == NONE)
        layers.windows[queued] = players.last_windows[holder]
        queued += new
        players.depths[holder] += new * (depth + 1 - NONE)
    return queued


@kernel
def _follow(entries: Vector, first: int, stop: int, links: Vector) -> int:
    """Extend the heads of linked lists in `first..stop` to the whole lists; return their end.

    All lists advance together, in loops without branches, so that their cache misses overlap.
    """
    while True:
        kept = first
        for place in range(first, stop):
            entries[kept] = entries[place]
            kept += int(entries[kept] != NONE)
        if kept == first:
            return first
        for place in range(first, kept):
            entries[place - first + kept] = links[entries[place]]
        first, stop = kept, 2 * kept - first


@kernel
def _sort(layers: Layers, first: int, stop: int, node: Node) -> None:
    """Radix-sort one layer's windows, with about as many buckets as it has windows."""
    windows, spare, counts, low = layers.windows, layers.spare, layers.counts, node.low
    bits = 1
    while bits < 10 and 2 << bits <= stop - first:
        bits += 1
    shift, mask = 0, (1 << bits) - 1
    while stop - first > 1 and (node.window_end - 1 - low) >> shift:
        for digit in range(low, low + mask + 1):
            counts[digit] = 0
        for place in range(first, stop):
            spare[place] = windows[place]
            counts[low + ((windows[place] - low) >> shift & mask)] += 1
        bound = first
        for digit in range(low, low + mask + 1):
            bound, counts[digit] = bound + counts[digit], bound
        for place in range(first, stop):
            digit = low + ((spare[place] - low) >> shift & mask)
            windows[counts[digit]] = spare[place]
            counts[digit] += 1
        shift += bits


@kernel
def _release(net: Network, depth: int) -> None:
    """In one layer's cells, let the players of the next give up as much as they have taken."""
    players, windows, cells, holdings, layers = net
    for place in range(layers.holding_bounds[depth], layers.holding_bounds[depth + 1]):
        holding = layers.holdings[place]
        holder = layers.holders[place]
        if players.needs[holder] >= 0:
            continue
        cell, freed = (
            holdings.cells[holding],
            min(holdings.amounts[holding], -players.needs[holder]),
        )
        holdings.amounts[holding] -= freed
        windows.amounts[holdings.windows[holding]] -= freed
        players.needs[holder] += freed
        cells.rooms[cell] += freed
        if holdings.amounts[holding] == 0:
            before, after = holdings.before[holding], holdings.after[holding]
            if before == NONE:
                cells.first_holdings[cell] = after
            else:
                holdings.after[before] = after
            if after != NONE:
                holdings.before[after] = before


@kernel
def _take(net: Network, node: Node, depth: int, fresh: int) -> int:
    """Let one layer's windows take its free time, as far as their owners need it or can yield."""
    players, windows, cells, holdings, layers = net
    if depth > node.low:
        for place in range(layers.holding_bounds[depth - 1], layers.holding_bounds[depth]):
            holder = layers.holders[place]
            amount = holdings.amounts[layers.holdings[place]]
            players.yields[holder] += amount * int(players.depths[holder] == depth)
    place, stop = layers.cell_bounds[depth], layers.cell_bounds[depth + 1]
    for entry in range(layers.window_bounds[depth], layers.window_bounds[depth + 1]):
        window = layers.windows[entry]
        while place < stop and layers.cells[place] < windows.stop_cells[window]:
            cell = layers.cells[place]
            if cell >= windows.first_cells[window] and cells.rooms[cell] > 0:
                owner = windows.owners[window]
                taken = min(cells.rooms[cell], players.needs[owner] + players.yields[owner])
                if taken > 0:
                    _hold(net, fresh, cell, window, taken)
                    fresh += 1
                    windows.amounts[window] += taken
                    players.needs[owner] -= taken
                if cells.rooms[cell] > 0:
                    break
            place += 1
    return fresh
