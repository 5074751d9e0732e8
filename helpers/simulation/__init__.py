"""Call-by-call simulation. It shares no formula with the analytic models."""

from helpers.simulation._distribution import Distribution
from helpers.simulation._estimates import Simulation
from helpers.simulation._experiment import POLICIES
from helpers.simulation._simulate import simulate

__all__ = ["POLICIES", "Distribution", "Simulation", "simulate"]
