seconds: 1
evaluations: null
