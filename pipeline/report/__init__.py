"""Makes all that is shown: sentences, tables, figures, files, MLflow's pages and the static site.

It may import every folder of the pipeline but cli/.
"""
