"""Shows a comparison: its sentences, tables, figures and files, and its page in MLflow.

It may import the modules of report/ and the folders below that.
"""
