# Annealing forests until every two hold a cycle, for the achromatic arboricity.
name: cycles
temperature: 0.18  # in units of one pair without a cycle
swap_share: 0.5    # the share of proposals that swap the colours of two edges; the others recolour one
