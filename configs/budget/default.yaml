# The algorithm's own: a few seconds, or its stopping rule.
seconds: null
evaluations: null
