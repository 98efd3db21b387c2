# The paper's method and parameters, unimproved. Each problem has its own, in for/<problem>/.
_target_: null
