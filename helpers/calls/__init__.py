"""From a planner's files to estimates and a forecast."""
