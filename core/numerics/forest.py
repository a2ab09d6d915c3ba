"""Regression forests for a few dozen training points, where a library is all overhead.

Breiman's algorithm as ranger runs it: a bootstrap for each tree, a few candidate predictors at
each node, the split that most lowers the squared error, and a threshold midway between values.
No tree is kept: each one predicts all targets as soon as it has grown.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.compiled import compiled

Singles = NDArray[np.float32]
_EXACT = 2.0**24


def forest_predictions(
    x: Floats,
    y: Floats,
    targets: Floats,
    seed: int,
    *,
    trees: int = 500,
    candidates: int = 3,
    node_size: int = 5,
) -> Floats:
    """Fit `y` on `x` (predictors x points) and predict at `targets` (predictors x targets).

    A node of `node_size` or fewer draws is not split. No value may be missing.
    """
    return ensemble_predictions(x, y, targets, [seed], [(candidates, node_size)], trees=trees)[0]


def ensemble_predictions(
    x: Floats,
    y: Floats,
    targets: Floats,
    seeds: Iterable[int],
    settings: Sequence[tuple[int, int]],
    *,
    trees: int = 500,
) -> Floats:
    """`forest_predictions` for several forests on the same points: a row for each.

    Each forest has its own seed and its own setting, a pair of `candidates` and `node_size`.
    """
    centre, spread = y.mean(), y.std() or 1.0
    # On a grid, sums are exact: predictors that cut a node alike tie, whatever the units of y.
    response = np.round((y - centre) / spread * _EXACT) / _EXACT
    points = np.ascontiguousarray(x, dtype=np.float32)
    by_rank = np.argsort(points, axis=1, kind="stable")
    # Whole vector registers, so that the routing loop has no remainder.
    padded = np.zeros((len(x), -(-targets.shape[1] // 32) * 32), np.float32)
    padded[:, : targets.shape[1]] = targets
    totals = np.empty((len(settings), padded.shape[1]))
    for total, seed, (candidates, node_size) in zip(totals, seeds, settings, strict=True):
        tried = min(candidates, len(x))
        total[:] = _forest(
            points, by_rank, response, padded, trees, tried, node_size, np.uint64(seed)
        )
    return centre + spread * totals[:, : targets.shape[1]] / trees


@compiled
def _draw(state: Any, below: int) -> tuple[Any, Any]:
    """The generator's next state and a number under `below`: Knuth's 64-bit LCG, top bits."""
    state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return state, ((state >> np.uint64(32)) * np.uint64(below)) >> np.uint64(32)


@compiled
def _forest(
    x: Singles,
    by_rank: Ints,
    y: Floats,
    targets: Singles,
    trees: int,
    candidates: int,
    node_size: int,
    state: Any,
) -> Floats:
    # Indices are unsigned throughout, which spares numba's test for a negative one.
    u: Any = np.uint64
    predictors, points = x.shape
    width, most = targets.shape[1], 2 * points
    rank, point_at = np.empty(x.shape, np.uint64), np.empty(x.shape, np.uint64)
    pool, inverse = np.empty(predictors, np.uint64), np.empty(points + 1)
    for p in range(predictors):
        pool[p] = p
        for r in range(points):
            rank[p, by_rank[p, r]] = r
            point_at[p, r] = by_rank[p, r]
    for n in range(points + 1):
        inverse[n] = 1.0 / max(n, 1)
    draws, weighted = np.empty(points, np.uint64), np.empty(points)
    members = np.empty(points + 1, np.uint64)
    # A node owns members[start:stop]. Its children are nodes `child` and `child` + 1.
    start, stop = np.empty(most, np.uint64), np.empty(most, np.uint64)
    size, child = np.empty(most, np.uint64), np.empty(most, np.uint64)
    sums, cut = np.empty(most), np.empty(most, np.float32)
    split_on = np.empty(most, np.uint64)
    value = np.zeros((most, width), np.float32)
    total = np.zeros(width)

    for _ in range(trees):
        for i in range(points):
            draws[i] = 0
        for _i in range(points):
            state, drawn = _draw(state, points)
            draws[drawn] += u(1)
        distinct, root_sum = u(0), 0.0
        for i in range(points):
            weighted[i] = draws[i] * y[i]
            root_sum += weighted[i]
            members[distinct] = i
            distinct += u(draws[i] > 0)
        start[0], stop[0], size[0], sums[0] = 0, distinct, points, root_sum

        node, nodes = u(0), u(1)
        while node < nodes:
            child[node] = 0
            first, last, whole, whole_sum = start[node], stop[node], size[node], sums[node]
            best, best_p, best_rank = -1.0, u(0), u(0)
            for turn in range(candidates if whole > node_size else 0):
                state, drawn = _draw(state, predictors - turn)
                p = pool[u(turn) + drawn]
                pool[u(turn) + drawn], pool[u(turn)] = pool[u(turn)], p
                left, left_sum, below = u(0), 0.0, np.float32(np.inf)
                gain_here, rank_here = -1.0, u(0)
                # Setting each member's bit at its rank sorts the node with no comparison.
                for word in range(u(0), u(points), u(64)):
                    bits = u(0)
                    for m in range(first, last):
                        place = rank[p, members[m]] - word
                        bits |= u(place < u(64)) << (place & u(63))
                    while bits:
                        r = word + u(trailing_zeros(bits))
                        bits &= bits - u(1)
                        i = point_at[p, r]
                        right_sum = whole_sum - left_sum
                        gain = left_sum**2 * inverse[left] + right_sum**2 * inverse[whole - left]
                        gain = gain if x[p, i] > below else -1.0
                        rank_here = r if gain > gain_here else rank_here
                        gain_here = max(gain, gain_here)
                        below = x[p, i]
                        left += draws[i]
                        left_sum += weighted[i]
                if gain_here > best:
                    best, best_p, best_rank = gain_here, p, rank_here
            if best >= 0:
                middle, left, left_sum, top = first, u(0), 0.0, u(0)
                for m in range(first, last):
                    i = members[m]
                    goes_left = u(rank[best_p, i] < best_rank)
                    members[m], members[middle] = members[middle], i
                    middle += goes_left
                    left += goes_left * draws[i]
                    left_sum += np.float64(np.int64(goes_left)) * weighted[i]
                    top = max(top, goes_left * rank[best_p, i])
                low, high = x[best_p, point_at[best_p, top]], x[best_p, point_at[best_p, best_rank]]
                midway = np.float32(0.5) * (low + high)
                child[node], split_on[node] = nodes, best_p
                cut[node] = midway if midway < high else low
                start[nodes], stop[nodes], size[nodes], sums[nodes] = first, middle, left, left_sum
                nodes += u(1)
                start[nodes], stop[nodes] = middle, last
                size[nodes], sums[nodes] = whole - left, whole_sum - left_sum
                nodes += u(1)
            node += u(1)

        # From the leaves up, each split picks between its children for all targets at once.
        while node:
            node -= u(1)
            if child[node]:
                p, threshold, to_left = split_on[node], cut[node], child[node]
                to_right = to_left + u(1)
                for t in range(u(width)):
                    a, b = value[to_left, t], value[to_right, t]
                    value[node, t] = a if targets[p, t] <= threshold else b
            else:
                leaf = np.float32(sums[node] * inverse[size[node]])
                for t in range(u(width)):
                    value[node, t] = leaf
        for t in range(u(width)):
            total[t] += value[0, t]
    return total
