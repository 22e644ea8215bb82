"""The only code that knows MLflow: its tags, its views and its tables, and in `client` the calls to it.

Outside `client`, importing a module neither loads MLflow nor changes the environment.
"""
