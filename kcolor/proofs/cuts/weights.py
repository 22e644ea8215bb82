"""The step `weigh`: a weighted sum of cuts that leaves too few edges for the sets to come.

A linear programme, which grows by cuts and by sets, proposes the weights. They are applied in whole numbers.
"""

from kcolor.kernel.bits import bit
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.proofs.cuts.counting import demand, spare, sum_weights, weigh, weighted_spare
from kcolor.proofs.cuts.overloaded import find_overloaded
from kcolor.proofs.cuts.state import DEPTH, MOST, STANDING, WEIGH, Floats, Ints, State, length, write
from kcolor.proofs.cuts.tableau import EXTRA_ROWS, maximize_sum

_MOST_ROUNDS = 100
_PATIENCE = 20  # the search branches once the rounds, times the sets that fit beyond those missing, exceed this
_LEAST_EXCESS = 0.1  # in edges, for a cut to join the programme
_SETS_PER_ROUND = 12
_UNIT = 2**14  # the weight of a cut whose dual is 1
_MOST_DUAL = 16.0  # so that a weighted demand, at most MOST · 16 · 2^14 · 20, fits 31 bits


@kernel
def relax(state: State) -> bool:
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
def _solve(state: State, rows: int, columns: int) -> float:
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
def _round_duals(state: State, rows: int, unit: int) -> int:
    """Turn the duals into whole weights. Return how many are above 0."""
    lp, count = state.lp, 0
    for i in range(rows):
        if lp.duals[i] * unit > 0.5:
            lp.tight[count], lp.weights[count] = lp.cuts[i], int(min(lp.duals[i], _MOST_DUAL) * unit + 0.5)
            count += 1
    sum_weights(state.n, lp.tight[:count], lp.weights[:count], state.sums)
    return count


@inline_kernel
def _weigh_size(state: State, count: int, size: int) -> tuple[int, int]:
    """Weigh the listed sets of one size, and return where they begin and end."""
    lp, depth = state.lp, state.path.counters[DEPTH]
    start, end = state.starts[depth, size], state.starts[depth, size + 1]
    sets = state.listed[depth, start:end]
    weigh(lp.tight[:count], lp.weights[:count], state.sums, size, sets, state.demands[start:end])
    return start, end


@kernel
def _refutes(state: State, rows: int) -> bool:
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
def _all_too_dear(state: State, count: int) -> bool:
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
def _add_cheap_sets(state: State, rows: int, columns: int) -> int:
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
def _add_overloaded_cuts(state: State, rows: int, columns: int, scale: float) -> int:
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
def _keep_basis(state: State, rows: int, columns: int) -> tuple[int, int]:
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
def write_weights(state: State, count: int) -> None:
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
