"""The step `weigh`: a weighted sum of cuts that leaves too few edges for the sets to come.

A small dense linear programme, which grows by cuts and by sets, proposes the weights. They are applied in whole
numbers, so its rounding errors cannot spoil a refutation.
"""

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.proofs.cuts.arrays import DEPTH, MOST, STANDING, WEIGH, Floats, Ints, ProofState, length, write
from kcolor.proofs.cuts.demands import demand, find_overloaded, spare, sum_weights, weigh, weighted_spare

_MOST_ROUNDS = 100
_PATIENCE = 20  # the search branches once the rounds, times the sets that fit beyond those missing, exceed this
_LEAST_EXCESS = 0.1  # in edges, for a cut to join the programme
_SETS_PER_ROUND = 12
_UNIT = 2**14  # the weight of a cut whose dual is 1
_MOST_DUAL = 16.0  # so that a weighted demand, at most MOST · 16 · 2^14 · 20, fits 31 bits

EXTRA_ROWS = 2  # the objective, and a stand-in for it
_ZERO = 1e-9
_LEAST_PIVOT = 1e-6


@kernel
def relax(state: ProofState) -> bool:
    """Whether some weights prove the family dead. If not, the path holds the programme's sets, `lp` their amounts."""
    n, path, lp, depth = state.n, state.path, state.lp, state.path.counters[DEPTH]
    family, missing = path.family[:depth], len(path.family) - 1 - depth
    rows = columns = 0
    for i in range(length(path.cuts[depth])):
        rows = _add(lp.cuts, lp.duals, rows, path.cuts[depth, i], 1.0)
    rows = _add(lp.cuts, lp.duals, rows, bit(n) - 1, 0.0)
    for vertices in path.sets[depth, : length(path.sets[depth])]:
        if path.struck_at[vertices] == STANDING and (not depth or vertices & family[-1]):
            columns = _add(lp.sets, lp.amounts, columns, vertices, 1.0)
    for turn in range(_MOST_ROUNDS):
        for i in range(rows):
            if spare(n, lp.cuts[i], family) < 0:
                lp.tight[0], lp.weights[0] = lp.cuts[i], 1
                write_weights(state, 1)
                return True
        total = _solve(state, rows, columns)
        if turn == _MOST_ROUNDS - 1 or turn * (total - missing) > _PATIENCE:
            break
        if rows > MOST - 2 * n or columns > MOST - _SETS_PER_ROUND:
            rows, columns = _keep_basis(state, rows, columns)
        before = rows + columns
        if total < missing - 1e-3:
            if _refutes(state, rows):
                return True
            columns = _add_cheap_sets(state, rows, columns)
        if rows + columns == before:  # also if the total falls short by less than rounding the duals loses
            rows = _add_overloaded_cuts(state, rows, columns, missing / max(total, missing))
        if rows + columns == before:
            break
    rows, columns = _keep_basis(state, rows, columns)
    for i in range(MOST):
        path.cuts[depth, i] = lp.cuts[i] if i < rows else 0
        path.sets[depth, i] = lp.sets[i] if i < columns else 0
    return False


@kernel
def _solve(state: ProofState, rows: int, columns: int) -> float:
    """The most of the sets that the cuts admit. The last amounts and duals are the guess, and are replaced."""
    lp, family = state.lp, state.path.family[: state.path.counters[DEPTH]]
    table = lp.table[: (rows + EXTRA_ROWS) * (columns + 1)].reshape(rows + EXTRA_ROWS, columns + 1)
    for i in range(rows):
        for j in range(columns):
            table[i, j] = demand(lp.cuts[i], lp.sets[j])
        table[i, columns] = spare(state.n, lp.cuts[i], family)
        lp.guess[columns + i] = lp.duals[i] > 1e-9
    for j in range(columns):
        lp.guess[j] = lp.amounts[j] > 1e-9
    total = maximize_sum(table, lp.guess, lp.names[: rows + columns], lp.solution)
    for j in range(columns):
        lp.amounts[j] = lp.solution[j]
    for i in range(rows):
        lp.duals[i] = lp.solution[columns + i]
    return total


@kernel
def _round_duals(state: ProofState, rows: int, unit: int) -> int:
    """Turn the duals into whole weights. Return how many are above 0."""
    lp, count = state.lp, 0
    for i in range(rows):
        if lp.duals[i] * unit > 0.5:
            lp.tight[count], lp.weights[count] = lp.cuts[i], int(min(lp.duals[i], _MOST_DUAL) * unit + 0.5)
            count += 1
    sum_weights(state.n, lp.tight[:count], lp.weights[:count], state.sums)
    return count


@inline_kernel
def _weigh_size(state: ProofState, count: int, size: int) -> tuple[int, int]:
    """Weigh the listed sets of one size, and return where they begin and end."""
    lp, depth = state.lp, state.path.counters[DEPTH]
    start, end = state.starts[depth, size], state.starts[depth, size + 1]
    sets = state.listed[depth, start:end]
    weigh(lp.tight[:count], lp.weights[:count], state.sums, size, sets, state.demands[start:end])
    return start, end


@kernel
def _refutes(state: ProofState, rows: int) -> bool:
    """Whether the duals prove the family dead. If so, log them, as small numbers if those will do."""
    if not _all_too_dear(state, _round_duals(state, rows, _UNIT)):
        return False
    for unit in (4, 6, 9, 12, 18, 24, 36, 60, 90, 120, 240, 360, 1260, _UNIT):
        count = _round_duals(state, rows, unit)
        if _all_too_dear(state, count):
            write_weights(state, count)
            break
    return True


@kernel
def _all_too_dear(state: ProofState, count: int) -> bool:
    """Whether each candidate demands more than its share of what the family leaves."""
    path, lp, depth = state.path, state.lp, state.path.counters[DEPTH]
    left = weighted_spare(state.n, path.family[:depth], lp.tight[:count], lp.weights[:count])
    share = left // (len(path.family) - 1 - depth)
    for size in range(2, state.n + 1):
        start, end = _weigh_size(state, count, size)
        demands, sets = state.demands[start:end], state.listed[depth, start:end]
        for j in range(len(sets)):
            if demands[j] <= share and path.struck_at[sets[j]] == STANDING:
                return False
    return True


@kernel
def _add_cheap_sets(state: ProofState, rows: int, columns: int) -> int:
    """Add sets that would raise the programme's total: of the least size that has any, the cheapest of each stretch."""
    lp, depth = state.lp, state.path.counters[DEPTH]
    count, before = _round_duals(state, rows, _UNIT), columns
    for size in range(2, state.n + 1):
        start, end = _weigh_size(state, count, size)
        demands, sets = state.demands[start:end], state.listed[depth, start:end]
        stretch = len(sets) // _SETS_PER_ROUND + 1
        for first in range(0, len(sets), stretch):
            best, least = 0, _UNIT - 16
            some, theirs = sets[first : first + stretch], demands[first : first + stretch]
            for j in range(len(some)):
                if theirs[j] < least and state.path.struck_at[some[j]] == STANDING:
                    best, least = some[j], theirs[j]
            if best:
                columns = _add(lp.sets, lp.amounts, columns, best, 0.0)
        if columns > before:
            break
    return columns


@kernel
def _add_overloaded_cuts(state: ProofState, rows: int, columns: int, scale: float) -> int:
    """Add cuts that the family overloads together with the programme's amounts, scaled to the sets that are missing."""
    lp, count = state.lp, state.path.counters[DEPTH]
    for i in range(count):
        lp.items[i], lp.loads[i] = state.path.family[i], 1.0
    for j in range(columns):
        if lp.amounts[j] > 1e-9:
            lp.items[count], lp.loads[count] = lp.sets[j], lp.amounts[j] * scale
            count += 1
    find_overloaded(state.n, lp, lp.items[:count], lp.loads[:count])
    for slot in range(len(lp.excess)):
        if lp.excess[slot] > _LEAST_EXCESS:
            rows = _add(lp.cuts, lp.duals, rows, lp.worst[slot], 0.0)
    return rows


@kernel
def _keep_basis(state: ProofState, rows: int, columns: int) -> tuple[int, int]:
    """Drop the cuts that are not tight, but for the cut of all edges, and the sets that are not used."""
    lp, kept_rows, kept_columns = state.lp, 0, 0
    for i in range(rows):
        if lp.duals[i] > 1e-9 or lp.cuts[i] == bit(state.n) - 1:
            kept_rows = _add(lp.cuts, lp.duals, kept_rows, lp.cuts[i], lp.duals[i])
    for j in range(columns):
        if lp.amounts[j] > 1e-9:
            kept_columns = _add(lp.sets, lp.amounts, kept_columns, lp.sets[j], lp.amounts[j])
    return kept_rows, kept_columns


@kernel
def write_weights(state: ProofState, count: int) -> None:
    """Log the first so many tight cuts and their weights."""
    write(state, WEIGH)
    write(state, 2 * count)
    for i in range(count):
        write(state, state.lp.tight[i])
        write(state, state.lp.weights[i])


@inline_kernel
def _add(items: Ints, values: Floats, count: int, item: int, value: float) -> int:
    """Append an item to the first `count`, if it is new and there is room. Return their number."""
    for i in range(count):
        if items[i] == item:
            return count
    if count == len(items):
        return count
    items[count], values[count] = item, value
    return count + 1


@kernel
def maximize_sum(table: Floats, guess: NDArray[np.bool_], names: Ints, solution: Floats) -> float:
    """The most Σx with x ≥ 0 and Ax ≤ b. `table` holds (A | b), with b ≥ 0, above `EXTRA_ROWS`, and is overwritten.

    The other arrays have an entry for each column and then for each row: `guess` says which are likely to be used or
    tight, `names` is scratch, and `solution` receives x and the dual values.
    """
    rows, columns = table.shape[0] - EXTRA_ROWS, table.shape[1] - 1
    goal = table[rows]
    for j in range(columns + 1):
        goal[j], table[rows + 1, j] = -1.0 if j < columns else 0.0, 0.0
    for name in range(len(names)):
        names[name] = name
    for i in range(rows):
        table[i, columns] += 1e-6 * (1 + i * 0.618 % 1)  # against cycling
    _follow_guess(table, guess, names)
    _make_feasible(table, names)
    _make_optimal(table, names)
    for j in range(columns):
        solution[names[j]] = goal[j] if names[j] >= columns else 0.0
    for i in range(rows):
        solution[names[columns + i]] = table[i, columns] if names[columns + i] < columns else 0.0
    return goal[columns]


@kernel
def _follow_guess(table: Floats, guess: NDArray[np.bool_], names: Ints) -> None:
    rows, columns = table.shape[0] - EXTRA_ROWS, table.shape[1] - 1
    for column in range(columns):
        row, largest = -1, 0.01
        for i in range(rows if guess[column] else 0):
            if guess[columns + i] and names[columns + i] >= columns and abs(table[i, column]) > largest:
                row, largest = i, abs(table[i, column])
        if row >= 0:
            _exchange(table, names, row, column)


@kernel
def _make_feasible(table: Floats, names: Ints) -> None:
    """Pivot to a feasible basis by the dual simplex method, on a stand-in objective for which it is optimal."""
    rows, columns = table.shape[0] - EXTRA_ROWS, table.shape[1] - 1
    stand_in = table[rows + 1]
    for j in range(columns):
        stand_in[j] = max(0.0, table[rows, j]) + 1e-5 * (1 + j * 0.618 % 1)
    for _ in range(20 * rows):
        row, column = 0, -1
        for i in range(rows):
            row = i if table[i, columns] < table[row, columns] else row
        line = table[row]
        for j in range(columns):
            if line[j] < -_LEAST_PIVOT and (column < 0 or stand_in[j] * line[column] > stand_in[column] * line[j]):
                column = j
        if line[columns] > -_ZERO or column < 0:
            return
        _exchange(table, names, row, column)


@kernel
def _make_optimal(table: Floats, names: Ints) -> None:
    """Pivot to an optimal basis by the primal simplex method."""
    rows, columns = table.shape[0] - EXTRA_ROWS, table.shape[1] - 1
    for _ in range(20 * rows if columns else 0):
        row, column = -1, 0
        for j in range(columns):
            column = j if table[rows, j] < table[rows, column] else column
        for i in range(rows):
            entry = table[i, column]
            if entry > _LEAST_PIVOT and (row < 0 or table[i, -1] * table[row, column] < table[row, -1] * entry):
                row = i
        if table[rows, column] > -_ZERO or row < 0:
            return
        _exchange(table, names, row, column)


@kernel
def _exchange(table: Floats, names: Ints, row: int, column: int) -> None:
    columns = table.shape[1] - 1
    names[column], names[columns + row] = names[columns + row], names[column]
    source, scale = table[row], 1 / table[row, column]
    source[column] = 1.0
    for j in range(len(source)):
        source[j] *= scale
    for i in range(len(table)):
        target, factor = table[i], table[i, column]
        if i != row and factor:
            target[column] = 0.0
            for j in range(len(source)):
                target[j] -= factor * source[j]
