# A solver of your own, which solver._target_=MODULE.CLASS picks. Its fields are further solver.* keys.
_target_: ???
