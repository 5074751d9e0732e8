"""The one file that talks to the solver: PuLP 3.3 or 4 builds a program, and HiGHS solves it."""

import math
import threading
import time
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

from helpers import _checks as check

Linear = Any  # a PuLP variable or expression, or a number
total = pulp.lpSum

_TOLERANCE = 1e-6
_STATUS = highspy.HighsModelStatus
_INFEASIBLE = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible)
_FINISHED = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kModelEmpty)


@dataclass(frozen=True)
class Effort:
    """When a search stops: within `gap` of the bound, after `max_nodes` branches, or after `time_limit_s`.

    The first two give the same result on every run. The clock does not, so it is only a safety net.
    """

    gap: float = 0.0
    max_nodes: int | None = None
    time_limit_s: float = math.inf
    started: float | None = None

    def __post_init__(self) -> None:
        check.fraction("gap", self.gap)
        check.number("time_limit_s", self.time_limit_s, 0.001, 1e9, infinite=True)
        if self.max_nodes is not None:
            check.whole("max_nodes", self.max_nodes, 1, 2**31 - 1)

    def from_now(self) -> "Effort":
        """The same limits, with one clock for all the searches that use them."""
        return replace(self, started=time.monotonic())

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.time_limit_s - (0 if self.started is None else time.monotonic() - self.started))

    @property
    def expired(self) -> bool:
        return not self.seconds_left


@dataclass(frozen=True)
class Solution:
    """The best point found, if any, and a `bound` below which no point lies.

    With no point, `objective` is infinite. If the bound is infinite too, the program is proven infeasible.
    """

    objective: float
    bound: float
    values: dict[str, float]
    timed_out: bool = False

    @classmethod
    def none(cls) -> "Solution":
        """No point, and nothing known."""
        return cls(math.inf, -math.inf, {})

    @property
    def found(self) -> bool:
        return self.objective < math.inf

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    @property
    def proven(self) -> bool:
        """Whether the bound shows that nothing is better. The solver's own status also says so after a limit."""
        return self.found and self.objective - self.bound <= _TOLERANCE * 10

    def value(self, linear: Linear) -> float:
        """The value of a variable or an expression."""
        terms = total([linear])
        return terms.constant + sum(weight * self.values[variable.name] for variable, weight in terms.items())

    def counts(self, linears: Iterable[Linear]) -> check.Ints:
        """The values of whole variables or expressions."""
        return np.array([round(self.value(linear)) for linear in linears], dtype=np.int64)


class Model:
    """A mixed-integer program. It can be solved, extended and solved again.

    >>> model = Model()
    >>> x, y = model.integer(), model.integer()
    >>> model.require(2 * x + 3 * y >= 7)
    >>> best = model.minimize(3 * x + 4 * y)
    >>> best.counts([x, y]).tolist(), best.proven
    ([2, 1], True)
    """

    def __init__(self) -> None:
        self._problem: Any = pulp.LpProblem("program", pulp.LpMinimize)
        self._variables: list[Any] = []
        self._contradicted = False

    def __len__(self) -> int:
        """The number of variables."""
        return len(self._variables)

    def _variable(self, low: float, high: float, kind: str) -> Linear:
        # PuLP 3 orders columns by name and PuLP 4 by age. Such names make both break ties alike.
        name = f"v{len(self._variables):09d}"
        bounds = [float(end) if math.isfinite(end) else None for end in (low, high)]
        self._variables.append(self._problem.add_variable(name, *bounds, kind))
        return self._variables[-1]

    def integer(self, low: float = 0, high: float = math.inf) -> Linear:
        return self._variable(low, high, "Integer")

    def binary(self) -> Linear:
        return self.integer(0, 1)

    def real(self, low: float = 0, high: float = math.inf) -> Linear:
        return self._variable(low, high, "Continuous")

    def require(self, constraint: Any) -> None:
        """Add a constraint, such as `x + y >= 2`. One between plain numbers is simply true or false."""
        if isinstance(constraint, bool | np.bool_):
            self._contradicted |= not constraint
        else:
            self._problem.addConstraint(constraint)

    def minimize(
        self,
        objective: Linear,
        effort: Effort | None = None,
        *,
        start: Solution | Iterable[tuple[Linear, float]] = (),
        fixed: Iterable[tuple[Linear, float]] = (),
        relaxed: bool = False,
        **options: Any,
    ) -> Solution:
        """Search for the least `objective`, which must be bounded below. Ctrl-C stops the search.

        Args:
            start: An earlier solution, or (variable, value) pairs, to start from. The solver completes a partial one.
            fixed: (variable, value) pairs that hold in this search only.
            relaxed: Let whole variables take fractions.
            options: Further options of HiGHS.
        """
        if self._contradicted:
            return Solution(math.inf, math.inf, {})
        effort = effort or Effort()
        objective = total([objective])
        highs = self._load(objective - objective.constant, relaxed)
        highs.changeObjectiveOffset(objective.constant)
        settings = {"mip_rel_gap": float(effort.gap), "time_limit": float(effort.seconds_left)}
        if effort.max_nodes is not None:
            settings["mip_max_nodes"] = int(effort.max_nodes)
        for option, setting in (settings | options).items():
            if highs.setOptionValue(option, setting) != highspy.HighsStatus.kOk:
                raise RuntimeError(f"HiGHS refused the option {option}={setting!r}.")
        for variable, value in fixed:
            highs.changeColBounds(int(variable.name[1:]), value, value)
        known = start.values if isinstance(start, Solution) else {variable.name: value for variable, value in start}
        if known:
            columns = np.array([int(name[1:]) for name in known], dtype=np.int32)
            highs.setSolution(len(known), columns, np.array(list(known.values()), dtype=float))
        _run(highs)
        return self._read(highs, objective.constant)

    def relaxation(
        self, objective: Linear, switched: list[Linear]
    ) -> Callable[[NDArray[np.bool_]], tuple[float, check.Floats, check.Floats]]:
        """The linear relaxation as a function that is quick to call again and again.

        It takes a flag for each of `switched`, and holds those without one at 0. It gives the least `objective`
        (infinite if there is no solution), and the values and the reduced costs of `switched`.
        """
        highs = self._load(total([objective]), relaxed=True)
        # This runs on the caller's thread, where HiGHS refuses any other number of threads than it first had there.
        highs.setOptionValue("threads", 0)
        columns = np.array([int(variable.name[1:]) for variable in switched], dtype=np.int32)
        highest = np.array(highs.getLp().col_upper_)[columns]

        def solve(allowed: NDArray[np.bool_]) -> tuple[float, check.Floats, check.Floats]:
            nothing = np.zeros(columns.size)
            highs.changeColsBounds(columns.size, columns, nothing, np.where(allowed, highest, 0))
            highs.run()
            if self._contradicted or highs.getModelStatus() != _STATUS.kOptimal:
                return math.inf, nothing, nothing
            point = highs.getSolution()
            return highs.getObjectiveValue(), np.array(point.col_value)[columns], np.array(point.col_dual)[columns]

        return solve

    def _load(self, objective: Linear, relaxed: bool) -> Any:
        """Have PuLP hand the program to a new HiGHS, with a column for every variable."""
        problem = self._problem
        problem.setObjective(objective)
        if pulp.__version__.startswith("3"):  # it leaves out variables that appear nowhere
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                problem.addVariables(self._variables)
        problem.solverModel = highspy.Highs()
        problem.solverModel.silent()
        pulp.HiGHS(msg=False, mip=not relaxed).buildSolverModel(problem)
        problem.solverModel.silent()
        problem.solverModel.setOptionValue("threads", 1)
        return problem.solverModel

    def _read(self, highs: Any, constant: float) -> Solution:
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in _INFEASIBLE:
            return Solution(math.inf, math.inf, {})
        if status not in _FINISHED:
            raise RuntimeError(f"HiGHS stopped with the status {highs.modelStatusToString(status)!r}.")
        if status == _STATUS.kModelEmpty:
            return Solution(constant, constant, {})
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        objective = info.objective_function_value if found else math.inf
        if info.mip_node_count >= 0:
            bound = min(info.mip_dual_bound, objective)
        else:  # a linear program has no search tree
            bound = objective if status == _STATUS.kOptimal else -math.inf
        values = (
            dict(zip((v.name for v in self._variables), highs.getSolution().col_value, strict=True)) if found else {}
        )
        return Solution(objective, bound, values, status == _STATUS.kTimeLimit)


def _run(highs: Any) -> None:
    """Solve on another thread, so that this one can take a KeyboardInterrupt and tell the solver to stop."""
    highs.HandleUserInterrupt = True
    worker = threading.Thread(target=highs.run)
    try:
        worker.start()
        while worker.is_alive():
            worker.join(0.1)
    finally:
        highs.cancelSolve()
