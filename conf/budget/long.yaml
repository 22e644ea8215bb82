defaults:
  - short

steps: 20_000_000
