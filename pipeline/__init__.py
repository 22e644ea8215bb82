"""The experiments around the kcolor library: config → study → runs → MLflow. Private; use the `kcolor` command."""
