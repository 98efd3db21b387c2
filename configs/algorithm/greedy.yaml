# A constructive baseline. Each problem has its own, in for/<problem>/.
_target_: null
