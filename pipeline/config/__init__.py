"""Turns the command line and conf/ into checked values, such as a Study or a Comparison.

It imports the library and Hydra, and no other folder of the pipeline.
"""
