# Annealing over arbitrary vertex sets.
name: anneal
temperature: 0.22    # in units of one unmet pair
transfer_share: 0.3  # the share of proposals in which one class grows while another shrinks
