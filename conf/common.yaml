# What every command shares. Hydra saves nothing of its own for a run: MLflow holds the record.
defaults:
  - tracking: local
  - _self_
  - override /hydra/job_logging: none

hydra:
  output_subdir: null
  run:
    dir: .
  sweep:
    dir: ${tracking.dir}/multirun/${now:%Y-%m-%d_%H-%M-%S}
    subdir: .
  job:
    chdir: false
  hydra_logging:
    handlers:
      console:
        stream: ext://sys.stderr
    root: {level: WARNING}  # or a multirun would print what every library logs
    loggers:
      hydra: {level: INFO}
      hydra_plugins: {level: INFO}
  callbacks:
    preflight:
      _target_: kcolor.pipeline.cli.launch.Preflight
      reader: null  # each command sets it
      typed: []     # the keys of the command line and its file, which parse() notes here
      in_file: []
