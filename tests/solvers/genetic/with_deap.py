"""The ordinary GA built from DEAP's own operators, on a fixed palette."""

import random
from math import comb

from deap import algorithms, base, tools

import kcolor


class Maximum(base.Fitness):
    weights = (1.0,)


class Individual(list):
    def __init__(self, genes):
        super().__init__(genes)
        self.fitness = Maximum()

    def __deepcopy__(self, _):
        """Copying the genes one by one would take most of the time."""
        twin = Individual(self)
        twin.fitness.wvalues = self.fitness.wvalues
        return twin


def evolve(n, settings, seed, generations):
    """The final population's fitness, best first, and the evaluations after the first population."""
    toolbox = base.Toolbox()
    toolbox.register("mate", tools.cxUniform, indpb=0.5)
    rate = settings.for_n(n).mutation_rate
    toolbox.register("mutate", tools.mutUniformInt, low=0, up=settings.palette - 1, indpb=rate)

    def evaluate(individuals):
        for each in individuals:
            each.fitness.values = (kcolor.fitness(kcolor.Coloring.from_labels(n, each), settings.weights).value,)

    random.seed(seed)
    population = [Individual(random.choices(range(settings.palette), k=comb(n, 2))) for _ in range(settings.population)]
    evaluate(population)
    evaluations = 0
    for _ in range(generations):
        parents = tools.selTournament(population, settings.population - settings.elitism, settings.tournament_size)
        offspring = algorithms.varAnd(parents, toolbox, cxpb=settings.crossover_rate, mutpb=1)
        changed = []
        for parent, child in zip(parents, offspring, strict=True):
            if child == parent:
                child.fitness.values = parent.fitness.values
            else:
                changed.append(child)
        evaluate(changed)
        evaluations += len(changed)
        population = tools.selBest(population, settings.elitism) + offspring
    return sorted((each.fitness.values[0] for each in population), reverse=True), evaluations
