"""The paper's Algorithm 1: in order of ends, each window takes its amount, leftmost first."""

from typing import NamedTuple

import numpy as np

from faircut.engine.kernels import Machine, Vector, kernel
from faircut.engine.one_window import Cells, Line, first_open_cell
from faircut.engine.shares import Amounts
from faircut.model.integers import Ints, int_array, stable_order
from faircut.model.schedule import Schedule


class Pieces(NamedTuple):
    """Pieces in order. Each belongs to a window of the queue, and has that one's denominator."""

    windows: Ints
    starts: Ints
    start_parts: Ints
    ends: Ints
    end_parts: Ints


class _Needs(NamedTuple):
    wholes: Vector
    parts: Vector
    denominators: Vector


class _Taken(NamedTuple):
    cells: Vector
    windows: Vector
    starts: Vector
    start_parts: Vector
    ends: Vector
    end_parts: Vector


def deadline_pieces(amounts: Amounts, machine: Machine) -> Pieces:
    """Lay the amounts out. A window whose amount does not fit gets what is left in it."""
    queue, size = amounts.queue, len(amounts.wholes)
    line = Line(*map(machine.vector, (queue.starts, queue.ends, queue.first_cells)))
    needs = _Needs(*map(machine.vector, (amounts.wholes, amounts.parts, amounts.denominators)))
    cells = Cells(machine.vector(queue.starts.copy()), machine.amounts(size), machine.indices(size))
    taken = _Taken(*(machine.amounts(2 * size) for _ in _Taken._fields))
    count = machine.ready(_take_leftmost, line, needs, cells, taken)(line, needs, cells, taken)
    order = stable_order(machine.array(taken.cells, count))
    return Pieces(*(machine.array(column, count)[order] for column in taken[1:]))


@kernel
def _take_leftmost(line: Line, needs: _Needs, cells: Cells, taken: _Taken) -> int:
    """Return the number of pieces: at most one for each window, and one for each cell filled.

    Levels never compete for time, so a cell's fill always has the denominator of its next taker.
    """
    starts, ends, first_cells = line
    fills, fill_parts, onward = cells
    count = 0
    for window in range(len(ends)):
        whole, part = needs.wholes[window], needs.parts[window]
        denominator, end, cell = needs.denominators[window], ends[window], first_cells[window]
        first_piece = count
        while whole > 0 or part > 0:
            cell = first_open_cell(onward, cell)
            start, start_part = fills[cell], fill_parts[cell]
            whole, part = whole + start, part + start_part
            if part >= denominator:
                whole, part = whole + 1, part - denominator
            edge = min(starts[cell + 1], end) if cell + 1 < len(starts) else end
            met = whole + int(part > 0) <= edge
            fills[cell], fill_parts[cell] = (whole, part) if met else (edge, 0)
            if start < edge:
                if count == first_piece or start_part > 0 or taken.ends[count - 1] != start:
                    taken.cells[count], taken.windows[count] = cell, window
                    taken.starts[count], taken.start_parts[count] = start, start_part
                    count += 1
                taken.ends[count - 1], taken.end_parts[count - 1] = fills[cell], fill_parts[cell]
            if met or edge == end:
                break
            whole -= edge
            onward[cell] = 1
            cell += 1
    return count


def to_schedule(players: int, amounts: Amounts, pieces: Pieces) -> Schedule:
    """Name each piece's owner, where all of a player's windows are of one level."""
    owners = amounts.queue.owners
    denominators = np.ones(players, amounts.denominators.dtype)
    denominators[owners] = amounts.denominators
    return Schedule(owners[pieces.windows], *pieces[1:], int_array(denominators))
