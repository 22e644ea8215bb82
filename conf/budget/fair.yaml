# For `kcolor compare`: 3 million steps if a step means the same in all arms, and else 1 s.
seconds: null
steps: null
target: null
