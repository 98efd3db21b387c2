# The proven optimum or front, or a bound when the budget ends first. Each problem has its own, in for/<problem>/.
_target_: null
