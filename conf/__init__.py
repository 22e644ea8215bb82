"""The Hydra configs, as a package so that an installed kcolor finds them."""
