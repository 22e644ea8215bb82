"""The command line, which is the only code that parses arguments or prints.

It may import all the rest of the pipeline.
"""
