seconds: 60
evaluations: null
