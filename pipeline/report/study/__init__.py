"""Shows a study: its sentences, figures and files, and its page in MLflow.

It may import the modules of report/ and the folders below that.
"""
