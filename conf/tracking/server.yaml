# The server that MLflow's own environment variable names.
defaults:
  - local

uri: ${oc.env:MLFLOW_TRACKING_URI}
