"""The queueing models: pure functions of arrays, with no tables, solver or plots."""
