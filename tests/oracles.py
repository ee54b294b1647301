"""Slow, obvious versions of each rule, and seeded instances to try them on."""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise


def instance(seed, players=5, windows=3, span=14, graded=False):
    rng = random.Random(seed)
    most = rng.choice([1, windows])

    def window():
        pair = tuple(sorted(rng.sample(range(span + 1), 2)))
        return (*pair, rng.randint(1, 4)) if graded else pair

    count = rng.randint(1, players)
    return {f"p{k}": [window() for _ in range(rng.randint(1, most))] for k in range(count)}


def terms(seed, requests):
    """Weights, limits and a slot, each present or not."""
    rng, found = random.Random(-seed), {}
    if rng.random() < 0.5:
        found["weights"] = {n: Fraction(rng.randint(1, 6), 2) for n in requests}
    if rng.random() < 0.5:
        found["limits"] = {
            n: Fraction(rng.randint(0, 9), 2) for n in requests if rng.random() < 0.6
        }
    if rng.random() < 0.4:
        found["slot"] = rng.choice([1, 1, 2, Fraction(1, 2)])
    return found


def cells(*window_lists):
    return list(pairwise(sorted({Fraction(x) for ws in window_lists for w in ws for x in w[:2]})))


def density(windows, cell):
    covering = (w for w in windows if w[0] <= cell[0] and cell[1] <= w[1])
    return max((w[2] if len(w) > 2 else 1 for w in covering), default=0)


def worth(windows, pieces):
    return sum(
        density(windows, cell) * density(pieces, cell) * (cell[1] - cell[0])
        for cell in cells(windows, pieces)
    )


def covered(requests, group):
    windows = [w[:2] for name in group for w in requests[name]]
    return worth(windows, windows)


def groups(names):
    return (g for size in range(1, len(names) + 1) for g in combinations(names, size))


def chen_shares(requests):
    """Chen et al.: serve the group with the least time each, remove it and its time, repeat."""
    shares = {}
    while left := [name for name in requests if name not in shares]:
        gone = covered(requests, shares)
        each, group = min(
            (Fraction(covered(requests, [*g, *shares]) - gone, len(g)), g) for g in groups(left)
        )
        shares |= dict.fromkeys(group, each)
    return shares


def filled_shares(requests, weights, limits):
    """Raise all shares by weight together, stopping each at its limit or in a full group."""
    room = {group: covered(requests, group) for group in groups(list(requests))}
    shares, rising = dict.fromkeys(requests, Fraction(0)), set(requests)
    while rising:
        steps = [(limits[n] - shares[n]) / weights[n] for n in rising if n in limits]
        for group, length in room.items():
            if speed := sum(weights[n] for n in group if n in rising):
                steps.append((length - sum(shares[n] for n in group)) / speed)
        step = min(steps)
        shares = {n: s + step * weights[n] * (n in rising) for n, s in shares.items()}
        full = {n for g, length in room.items() if sum(shares[n] for n in g) == length for n in g}
        rising -= full | {n for n in limits if shares[n] == limits[n]}
    return shares


def in_slots(windows, slot):
    low, high = (f((x for w in windows for x in w), default=0) for f in (min, max))
    slots = [(k * slot, (k + 1) * slot) for k in range(low // slot, math.ceil(high / slot))]
    return [piece for piece in slots if worth(windows, [piece]) == slot]


def dealt_shares(requests, weights, limits, slot):
    """Deal slots one by one to the poorest player who can still be served."""
    usable = {name: in_slots(windows, slot) for name, windows in requests.items()}
    room = {g: slot * len({s for n in g for s in usable[n]}) for g in groups(list(requests))}
    shares, waiting = dict.fromkeys(requests, Fraction(0)), list(requests)
    while waiting:
        name = min(waiting, key=lambda n: shares[n] / weights[n])
        shares[name] += slot
        overfull = any(sum(shares[n] for n in g) > length for g, length in room.items())
        if overfull or shares[name] > limits.get(name, math.inf):
            shares[name] -= slot
            waiting.remove(name)
    return shares


def shares_of(requests, weights=None, limits=None, slot=None):
    weights = {name: Fraction((weights or {}).get(name, 1)) for name in requests}
    if slot is None:
        return filled_shares(requests, weights, limits or {})
    return dealt_shares(requests, weights, limits or {}, slot)


def fewest_pieces(requests, shares):
    """The least number of pieces, by trying every way to hand out the finest common unit."""
    unit = Fraction(1, math.lcm(*(share.denominator for share in shares.values())))
    names, end = list(requests), max(w[1] for ws in requests.values() for w in ws)
    best = {(tuple(int(shares[name] / unit) for name in names), None): 0}
    parts = [(step * unit, (step + 1) * unit) for step in range(int(end / unit))]
    wishes = [[k for k, name in enumerate(names) if density(requests[name], c)] for c in parts]
    for step, takers in enumerate(wishes):
        after, later = {}, wishes[step + 1 :]
        room, own_room = sum(map(bool, later)), Counter(k for takers in later for k in takers)
        for (left, last), count in best.items():
            options = [((left, None), count)] + [
                (((*left[:k], left[k] - 1, *left[k + 1 :]), k), count + (k != last))
                for k in takers
                if left[k]
            ]
            for state, pieces in options:
                if sum(state[0]) <= room and all(state[0][k] <= own_room[k] for k in takers):
                    after[state] = min(pieces, after.get(state, pieces))
        best = after
    return min(count for (left, _), count in best.items() if not any(left))
