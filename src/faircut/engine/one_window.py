"""The breakpoint recursion (the paper's Algorithm 2) where each player has one window.

A node owns a range of slots. Its players stand there in order of (end, start), and their starts
stand there a second time in order of their own. Cell `c` runs from `starts[c]` to the next start:
players take the leftmost free time, so a cell fills from its left and ends need no cells. All
positions are on the node's own line, from which the time of lower levels has been cut out.
"""

from typing import NamedTuple

from faircut.engine.demands import Demands, Rule, set_demands
from faircut.engine.kernels import Vector, kernel
from faircut.engine.ranges import BURST


class Line(NamedTuple):
    """Windows for the greedy."""

    starts: Vector
    """By cell."""
    ends: Vector
    """By player slot."""
    first_cells: Vector
    """By player slot: the cell at which the window starts."""


class Cells(NamedTuple):
    """A cell is taken up to `fills + fill_parts / denominator`."""

    fills: Vector
    fill_parts: Vector
    onward: Vector
    """A union-find that skips full cells: 0 for an open cell, else a step toward the next."""


class Stretches(NamedTuple):
    """The unmet side of the minimum cut, as a stack of disjoint stretches."""

    first_cells: Vector
    last_cells: Vector
    ends: Vector


class State(NamedTuple):
    """A solved node's `demands` are its shares, over the `denominators` at its first slot."""

    rule: Rule
    demands: Demands
    line: Line
    cells: Cells
    tight: Stretches
    stops: Vector
    denominators: Vector


@kernel
def first_open_cell(onward: Vector, cell: int) -> int:
    """Return the first open cell from `cell` on, halving the path there."""
    while onward[cell] != 0:
        onward[cell] += onward[cell + onward[cell]]
        cell += onward[cell]
    return cell


@kernel
def solve_nodes(state: State, low: int, high: int) -> int:
    """Solve or split nodes from `low` on, for one burst. Return the first slot still unsolved."""
    work = 0
    while low < high and work < BURST:
        stop = state.stops[low]
        work += stop - low
        length = state.line.ends[stop - 1] - state.line.starts[low]
        state.denominators[low] = set_demands(state.rule, state.demands, low, stop, length)
        top = low if stop == low + 1 else _serve(state, low, stop)
        if top == low:
            low = stop
        else:
            middle = _split(state, low, stop, top)
            mark_nodes(state, low, middle)
            mark_nodes(state, middle, stop)
    return low


@kernel
def _serve(state: State, low: int, stop: int) -> int:
    """Find a maximum flow greedily. Stack the tight stretches from `low`, and return the top."""
    starts, ends, first_cells = state.line
    fills, fill_parts, onward = state.cells
    denominator, top = state.denominators[low], low
    for cell in range(low, stop):
        fills[cell], fill_parts[cell], onward[cell] = starts[cell], 0, 0
    for slot in range(low, stop):
        whole, part = state.demands.wholes[slot], state.demands.parts[slot]
        end, cell = ends[slot], first_cells[slot]
        while True:
            # Turn the need into the position where it would be met, were this cell endless.
            cell = first_open_cell(onward, cell)
            whole, part = whole + fills[cell], part + fill_parts[cell]
            carry = int(part >= denominator)
            whole, part = whole + carry, part - carry * denominator
            edge = min(starts[cell + 1], end) if cell + 1 < stop else end
            if whole + int(part > 0) <= edge:
                fills[cell], fill_parts[cell] = whole, part
                break
            if edge == end:
                fills[cell], fill_parts[cell] = end, 0
                top = _add_tight(state, low, top, slot, cell)
                break
            whole -= edge
            onward[cell] = 1
            cell += 1
    return top


@kernel
def _add_tight(state: State, low: int, top: int, slot: int, last_cell: int) -> int:
    """Push the run of full cells around an unmet player's window, and return the new top.

    Whoever took time in that run has their whole window in it, so it is closed in the residual
    network. It swallows the earlier stretches that it meets.
    """
    tight, cell = state.tight, state.line.first_cells[slot]
    while True:
        while top > low and tight.last_cells[top - 1] >= cell:
            top -= 1
            cell = min(cell, tight.first_cells[top])
        if cell == low or state.cells.onward[cell - 1] == 0:
            break
        cell -= 1
    tight.first_cells[top], tight.last_cells[top] = cell, last_cell
    tight.ends[top] = state.line.ends[slot]
    return top + 1


@kernel
def _split(state: State, low: int, stop: int, top: int) -> int:
    """Move the players inside tight stretches to the front, and return where the rest begin.

    The rest lose those stretches from their line. Both orders survive, so nothing is sorted again.
    """
    starts, ends, first_cells = state.line
    players, tight = state.demands.players, state.tight
    # The flow is spent, so its vectors hold the rest while the front is packed in place.
    spare_positions, spare_players, places = state.cells
    spare_cells = state.demands.parts

    middle, rest, stretch, removed = low, low, low, 0
    for slot in range(low, stop):
        player, end, cell = players[slot], ends[slot], first_cells[slot]
        while stretch + 1 < top and tight.ends[stretch] < end:
            removed += tight.ends[stretch] - starts[tight.first_cells[stretch]]
            stretch += 1
        inside = int((cell >= tight.first_cells[stretch]) & (end <= tight.ends[stretch]))
        places[cell] = inside
        players[middle], ends[middle], first_cells[middle] = player, end, cell
        covered = max(min(end, tight.ends[stretch]) - starts[tight.first_cells[stretch]], 0)
        spare_players[rest], spare_cells[rest] = player, cell
        spare_positions[rest] = end - removed - covered
        middle, rest = middle + inside, rest + 1 - inside
    for slot in range(middle, stop):
        spare = slot - middle + low
        players[slot], ends[slot] = spare_players[spare], spare_positions[spare]
        first_cells[slot] = spare_cells[spare]

    _split_starts(state, low, middle, stop, top)
    for slot in range(low, stop):
        first_cells[slot] = places[first_cells[slot]]
    return middle


@kernel
def _split_starts(state: State, low: int, middle: int, stop: int, top: int) -> None:
    """Partition the starts likewise. `places` turns from each cell's side into its new place."""
    starts, tight = state.line.starts, state.tight
    spare_positions, tight_starts, places = state.cells
    for stretch in range(low, top):
        tight_starts[stretch] = starts[tight.first_cells[stretch]]
    front, back, stretch, removed = low, middle, low, 0
    for cell in range(low, stop):
        start, inside = starts[cell], places[cell]
        while stretch + 1 < top and tight.ends[stretch] < start:
            removed += tight.ends[stretch] - tight_starts[stretch]
            stretch += 1
        covered = max(min(start, tight.ends[stretch]) - tight_starts[stretch], 0)
        place = front if inside else back
        places[cell], spare_positions[place] = place, start if inside else start - removed - covered
        front, back = front + inside, back + 1 - inside
    for cell in range(low, stop):
        starts[cell] = spare_positions[cell]


@kernel
def mark_nodes(state: State, low: int, stop: int) -> None:
    """Make a node of each run of players in `low..stop` whose windows hang together."""
    starts, ends, first_cells = state.line
    head, last_cell = low, low
    for slot in range(low, stop):
        last_cell = max(last_cell, first_cells[slot])
        if slot + 1 == stop or (last_cell == slot and ends[slot] <= starts[slot + 1]):
            state.stops[head] = slot + 1
            head = slot + 1
