# Where `kcolor ui`, `report`, `sync` and `upgrade` find the store.
defaults:
  - common
  - _self_

study:
  storage: null
