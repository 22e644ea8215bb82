dir: mlruns         # the store: databases, artifacts, tuned configs
uri: null           # an MLflow server; null is mlflow.db in dir
experiment: kcolor  # the MLflow experiment that holds the runs
