"""A small dense linear programme. It only suggests weights, so its rounding errors cannot spoil a refutation."""

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import kernel
from kcolor.proofs.cuts.state import Floats, Ints

EXTRA_ROWS = 2  # the objective, and a stand-in for it
_ZERO = 1e-9
_LEAST_PIVOT = 1e-6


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
    """The dual simplex method, on a stand-in objective for which the basis is optimal."""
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
    """The primal simplex method."""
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
