"""From amounts to pieces."""

import numpy as np

from faircut import progress
from faircut.engine.runtime.backend import Backend
from faircut.engine.shares import Amounts, Instance
from faircut.layout.deadline import deadline_pieces, to_schedule
from faircut.model.schedule import Schedule
from faircut.model.terms import Layout


def lay_out(
    instance: Instance, amounts: Amounts, layout: Layout, backend: Backend, *, bound: bool = True
) -> tuple[Schedule, int]:
    """Return a schedule of these amounts, and a lower bound on its pieces (0 if not wanted)."""
    progress.report("Laying out pieces")
    pieces = deadline_pieces(amounts, backend)
    if not len(pieces.windows) or (layout == "deadline" and not bound):
        return to_schedule(instance.players, amounts, pieces), 0

    from faircut.layout.bound import lower_bounds
    from faircut.layout.forced import forced_bounds
    from faircut.layout.levels import by_level

    one_window, limited = instance.one_window, instance.limits is not None
    levels = by_level(amounts, pieces, one_window=one_window, limited=limited)
    least, longest = lower_bounds(levels, amounts, backend)
    told = int(np.maximum(least, forced_bounds(levels, amounts)).sum()) if bound else 0
    if layout == "fewest":
        from faircut.layout.fewest import fewest_pieces, search_steps

        windows = len(amounts.wholes)
        steps = search_steps(windows, one_window=one_window, quick=backend.fits)
        fewer = fewest_pieces(levels, least, longest, steps, backend)
        schedule = to_schedule(instance.players, amounts, fewer)
        # Around idle time, fewer pieces can mean more cuts. The paper's bound comes first.
        if not limited or len(schedule) <= windows or schedule.cuts <= 2 * windows - 2:
            return schedule, told
    return to_schedule(instance.players, amounts, pieces), told
