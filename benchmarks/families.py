"""Seeded families of requests, as `(starts, ends, owners)`."""

import numpy as np

ONE_WINDOW = ("local", "peak", "wide", "nested")


def one_window(family, players, seed=1):
    rng, span = np.random.default_rng(seed), 1000 * players
    if family == "local":
        starts = rng.integers(0, span, players)
        ends = starts + rng.integers(200, 6001, players)
    elif family == "peak":
        starts = rng.normal(0, span / 8, players).astype(np.int64)
        ends = starts + 1 + rng.lognormal(8, 1.5, players).astype(np.int64)
    elif family == "wide":
        starts, ends = np.sort(rng.integers(0, span, (2, players)), axis=0)
        ends = ends + (ends == starts)
    elif family == "nested":
        ends = rng.permutation(np.cumsum(np.arange(1, players + 1)))
        starts = -ends
    elif family == "geometric":
        # Nested windows whose shares grow by a constant factor, as far as 64 bits allow.
        shares = np.geomspace(1, 2**60 / players, players).astype(np.int64)
        ends = rng.permutation(np.cumsum(shares))
        starts = np.zeros(players, np.int64)
    elif family == "chain":
        # Each window overlaps the next, and they lengthen along the line.
        marks = np.cumsum(1000 + np.arange(players + 2))
        starts, ends = marks[:-2], marks[2:]
    else:
        raise ValueError(family)
    return starts, ends, None


def three_windows(family, players, seed=1):
    rng, span, count = np.random.default_rng(seed), 1000 * players, 3 * players
    owners = np.repeat(np.arange(players), 3)
    lengths = rng.integers(100, 2001, count)
    if family == "local":
        starts = rng.integers(0, span, players)[owners] + rng.integers(0, 30001, count)
    elif family == "scatter":
        starts = rng.integers(0, span, count)
    elif family == "peak":
        starts = rng.normal(0, span / 8, count).astype(np.int64)
        lengths = 1 + rng.lognormal(7, 1.5, count).astype(np.int64)
    elif family == "wide":
        starts, lengths = rng.integers(0, span, count), rng.integers(1, span // 10 + 1, count)
    elif family == "chain":
        # Two windows each. Every player shares one with the next, in no order along the line, and
        # spare time at the far end has to be handed down the whole chain.
        owners, links = np.divmod(np.arange(2 * players), 2)
        starts = rng.permutation(players + 1)[owners + links] * 100_000
        lengths = np.where(owners + links == players, 50_000, 1000)
    else:
        raise ValueError(family)
    return starts, starts + lengths, owners


def poll(players, slots, seed=1):
    """Each player ticks slots at their own rate, popular slots more often."""
    rng = np.random.default_rng(seed)
    keenness, appeal = rng.beta(1, 3, (players, 1)), rng.beta(2, 2, (1, slots))
    owners, starts = np.nonzero(rng.random((players, slots)) < 2 * keenness * appeal)
    return starts, starts + 1, owners


def graded_poll(players, slots, seed=1):
    """The same poll, with four ticks in ten being "if need be", as requests by name."""
    starts, _, owners = poll(players, slots, seed)
    values = 1 + (np.random.default_rng(seed).random(len(starts)) < 0.6)
    requests = {player: [] for player in range(players)}
    for owner, start, value in zip(owners.tolist(), starts.tolist(), values.tolist(), strict=True):
        requests[owner].append((start, start + 1, value))
    return requests


def crowded(arrays, seats):
    """Squeeze the starts, so that each of several seats is as much in demand as the one was."""
    starts, ends, owners = arrays
    return starts // seats, starts // seats + ends - starts, owners


def on_resources(players, resources, seed=1):
    """Each player has one local window, and can use three resources. Adds a column of those."""
    starts, ends, _ = crowded(one_window("local", players, seed), resources)
    lots = np.random.default_rng(seed).random((players, resources))
    owners = np.repeat(np.arange(players), 3)
    return starts[owners], ends[owners], owners, np.argsort(lots, axis=1)[:, :3].ravel()


def arrays_of(windows, family, players):
    """Return the family of this name, for one window a player or three."""
    if family == "poll":
        return poll(players, 2000)
    return (one_window if windows == 1 else three_windows)(family, players)
