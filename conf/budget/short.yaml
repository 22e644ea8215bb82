# Steps, which a busy machine cannot distort.
seconds: null
steps: 3_000_000
target: null
