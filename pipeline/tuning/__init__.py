"""Optuna studies that any number of processes work on, and that survive their deaths."""
