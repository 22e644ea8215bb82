# Steps, which a busy machine cannot distort.
seconds: null
steps: 1_000_000
target: null
