"""All that knows MLflow: the names of its tags, a parent run's page and views, and in `client` the calls to it.

It imports `store` and `config`, and outside `client` it neither loads MLflow nor changes the environment.
"""
