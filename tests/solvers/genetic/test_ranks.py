import numpy as np
import pytest

from kcolor.solvers.genetic.operators import clone_numbers, first_extra_clone, mutation_rates, ranks


def test_ranks_and_clones_by_hand():
    assert ranks(5).tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert clone_numbers(5, 3).tolist() == [3, 1.6875, 0.75, 0.1875, 0]
    assert clone_numbers(4, 1).tolist() == [1, 1, 1, 1]


@pytest.mark.parametrize(("population", "p_max", "genes"), [(3, 1, 3), (20, 0.1, 435), (2016, 2 / 2016, 2016)])
def test_mutation_rises_from_zero_over_one_gene_to_p_max(population, p_max, genes):
    rates = mutation_rates(population, p_max, genes)
    assert rates[[0, 1, -1]] == pytest.approx([0, 1 / genes, p_max])
    assert (np.diff(rates) > 0).all()


def test_first_extra_clone_by_hand():
    assert first_extra_clone(np.array([0, 0.5, 0.5])) == pytest.approx([0, 2 / 3, 1])
    assert first_extra_clone(np.zeros(3)).tolist() == [1, 1, 1]
