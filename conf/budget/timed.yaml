seconds: 10
steps: null
target: null
