# The best method for n: anneal up to n = 12, planes from 13.
name: auto
temperature_factor: 1.0  # multiplies that method's default temperature
