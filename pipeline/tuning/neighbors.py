"""`study.from_neighbor`: the winner at the nearest n as a study's second trial."""

from ..config.experiment import Study
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.trials import Proposal
from .tuners import tuner_of


def neighbors_winner(database: ExperimentDatabase, here: Study) -> Proposal | None:
    """The params that lead so far at the nearest n of the same name, as they apply here."""
    others = [each for each in database.listings(here.name) if each.n != here.n and not each.is_comparison]
    for listing in sorted(others, key=lambda each: abs(each.n - here.n)):
        there = StoredExperiment(database, listing.stored_name).read()
        leader = tuner_of(there.study).decide(there).leader
        if leader is not None:
            params = there.trials[leader].params
            shared = [name for name in params if name in here.space]
            carried = {name: here.space[name].carry(params[name], listing.n, here.n) for name in shared}
            inside = {name: value for name, value in carried.items() if value in here.space[name]}
            return Proposal(inside, origin=f"n={listing.n}")
    return None
