"""The one file that talks to the solver: PuLP 3.3 or 4 builds a program, and HiGHS solves it."""

import math
import threading
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import highspy
import numpy as np
import pulp
from scipy import sparse

from helpers._checks import Floats, Ints
from helpers._clock import Flags
from helpers.scheduling._cost_steps import TOLERANCE, common_step
from helpers.scheduling._effort import Effort

Linear = Any  # a PuLP variable or expression, or a number
Basis = Any  # a corner of a linear program, as HiGHS describes it
Options = Mapping[str, bool | int | float | str]  # of HiGHS, by its own names
total = pulp.lpSum

_STATUS = highspy.HighsModelStatus
_INFEASIBLE = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible, _STATUS.kObjectiveBound)
_FINISHED = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kIterationLimit, _STATUS.kUnknown)

# For many short solves: no scaling, and the Devex rule for pivots, which needs no preparation.
_RESUMING: Options = {"simplex_scale_strategy": 0, "simplex_dual_edge_weight_strategy": 1}

# With a good solution in hand, the solver need not spend time on guesses of its own, or on many cuts.
BRANCHING: Options = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


@dataclass(frozen=True, eq=False)
class Solution:
    """The best point found, if any, and a `bound` below which no point lies.

    With no point, `objective` is infinite. If the bound is infinite too, the program is proven infeasible.
    `iterations` counts the solver's steps, a measure of work that is the same on every run.
    """

    objective: float
    bound: float
    values: Floats = field(default_factory=lambda: np.zeros(0))
    timed_out: bool = False
    iterations: int = 0

    @classmethod
    def none(cls) -> "Solution":
        """No point, and nothing known."""
        return cls(math.inf, -math.inf)

    @property
    def found(self) -> bool:
        return self.objective < math.inf

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    @property
    def proven(self) -> bool:
        """Whether the bound shows that nothing is better. The solver's own status also says so after a limit."""
        return self.within(0)

    def within(self, gap: float) -> bool:
        """Whether the bound shows that nothing is better by more than this share."""
        return self.found and self.objective - self.bound <= gap * self.objective + TOLERANCE

    def value(self, linear: Linear) -> float:
        """The value of a variable or an expression."""
        terms = total([linear])
        return float(terms.constant + sum(weight * self.values[column(v)] for v, weight in terms.items()))

    def counts(self, linears: Iterable[Linear]) -> Ints:
        """The values of whole variables or expressions."""
        return np.array([round(self.value(linear)) for linear in linears], dtype=np.int64)


@dataclass(frozen=True, eq=False)
class MatrixProgram:
    """min cost·v + offset, with row_low ≤ matrix·v ≤ row_high, low ≤ v ≤ high, and v `whole` where flagged."""

    cost: Floats
    matrix: sparse.sparray
    row_low: Floats
    row_high: Floats
    low: Floats
    high: Floats
    whole: Flags
    offset: float = 0.0

    @property
    def cost_step(self) -> float:
        """The cost of every solution is a multiple of this. It is 0 if there is no such step."""
        return common_step(np.append(self.cost, self.offset)) if self.whole[self.cost != 0].all() else 0.0

    def solution(self, values: Floats) -> Solution:
        """The point at `values`, with those that must be whole rid of rounding errors. It has no bound."""
        values = np.where(self.whole, values.round(), values)
        return Solution(self.offset + float(self.cost @ values), -math.inf, values)

    def relaxed(self) -> "MatrixProgram":
        """The same program, with fractions allowed."""
        return replace(self, whole=np.zeros_like(self.whole))

    def part(self, rows: Flags, columns: Flags, values: Floats) -> "MatrixProgram":
        """The program of these rows and columns alone, while the other variables keep their `values`."""
        taken = (self.matrix @ np.where(columns, 0, values))[rows]
        return MatrixProgram(
            cost=self.cost[columns],
            matrix=self.matrix[:, np.flatnonzero(columns)][np.flatnonzero(rows), :],
            row_low=self.row_low[rows] - taken,
            row_high=self.row_high[rows] - taken,
            low=self.low[columns],
            high=self.high[columns],
            whole=self.whole[columns],
        )

    def minimize(
        self, effort: Effort | None = None, *, start: Floats | None = None, options: Options | None = None
    ) -> Solution:
        """Search for the least cost, which must be bounded below. Ctrl-C stops the search.

        The solver completes a `start` that has NaN for some of its values.
        """
        if not self.cost.size:
            feasible = (self.row_low <= TOLERANCE).all() and (self.row_high >= -TOLERANCE).all()
            value = self.offset if feasible else math.inf
            return Solution(value, value)
        effort = effort or Effort()
        highs = _load(self)
        _set(highs, {"threads": 1, "mip_rel_gap": float(effort.gap), "time_limit": float(effort.seconds_left)})
        if effort.max_nodes is not None:
            _set(highs, {"mip_max_nodes": int(effort.max_nodes)})
        _set(highs, options or {})
        if start is not None and not np.isnan(start).all():
            known = np.flatnonzero(~np.isnan(start)).astype(np.int32)
            highs.setSolution(known.size, known, start[known])
        _run(highs)
        return _read(highs)


def better(one: Solution, other: Solution) -> Solution:
    """The better point of two for the same program, with the better bound. Of equals, the first."""
    best = other if other.objective < one.objective - TOLERANCE else one
    bounds = [solution.bound for solution in (one, other) if not (solution.infeasible and best.found)]
    return replace(best, bound=min(max(bounds), best.objective), timed_out=one.timed_out or other.timed_out)


class Model:
    """A mixed-integer program, written in formulas. It can be solved, extended and solved again.

    >>> model = Model()
    >>> x, y = model.integer(), model.integer()
    >>> model.require(2 * x + 3 * y >= 7)
    >>> best = model.minimize(3 * x + 4 * y)
    >>> best.counts([x, y]).tolist(), best.proven
    ([2, 1], True)
    """

    def __init__(self) -> None:
        self._problem: Any = pulp.LpProblem("program", pulp.LpMinimize)
        self._variables: list[Linear] = []
        self._whole: list[bool] = []

    def __len__(self) -> int:
        """The number of variables."""
        return len(self._variables)

    def _variable(self, low: float, high: float, whole: bool) -> Linear:
        # PuLP 3 orders columns by name and PuLP 4 by age. Such names make both agree, and `column` reads them.
        name = f"v{len(self._variables):09d}"
        lowest = float(low) if math.isfinite(low) else None
        highest = float(high) if math.isfinite(high) else None
        self._variables.append(self._problem.add_variable(name, lowest, highest, "Integer" if whole else "Continuous"))
        self._whole.append(whole)
        return self._variables[-1]

    def integer(self, low: float = 0, high: float = math.inf) -> Linear:
        return self._variable(low, high, whole=True)

    def binary(self) -> Linear:
        return self.integer(0, 1)

    def real(self, low: float = 0, high: float = math.inf) -> Linear:
        return self._variable(low, high, whole=False)

    def require(self, constraint: Any) -> None:
        """Add a constraint, such as `x + y >= 2`. One between plain numbers is simply true or false."""
        if not isinstance(constraint, bool | np.bool_):
            self._problem.addConstraint(constraint)
        elif not constraint:
            self._problem.addConstraint(self.real(0, 0) >= 1)

    def matrix(self, objective: Linear) -> MatrixProgram:
        """The program in numbers, with a column for every variable in the order in which they were made."""
        problem, objective = self._problem, total([objective])
        problem.setObjective(objective - objective.constant)
        if pulp.__version__.startswith("3"):  # it leaves out variables that appear nowhere
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                problem.addVariables(self._variables)
        problem.solverModel = highspy.Highs()
        problem.solverModel.silent()
        pulp.HiGHS(msg=False, mip=False).buildSolverModel(problem)
        problem.solverModel.ensureColwise()
        lp = problem.solverModel.getLp()
        entries = (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_)
        return MatrixProgram(
            cost=np.array(lp.col_cost_),
            matrix=sparse.csc_array(entries, shape=(lp.num_row_, lp.num_col_)),
            row_low=np.array(lp.row_lower_),
            row_high=np.array(lp.row_upper_),
            low=np.array(lp.col_lower_),
            high=np.array(lp.col_upper_),
            whole=np.array(self._whole, dtype=bool),
            offset=float(objective.constant),
        )

    def minimize(
        self,
        objective: Linear,
        effort: Effort | None = None,
        *,
        start: Solution | Iterable[tuple[Linear, float]] = (),
        fixed: Iterable[tuple[Linear, float]] = (),
        relaxed: bool = False,
        options: Options | None = None,
    ) -> Solution:
        """Search for the least `objective`, which must be bounded below. Ctrl-C stops the search.

        Args:
            start: An earlier solution, or (variable, value) pairs, to start from. The solver completes a partial one.
            fixed: (variable, value) pairs that hold in this search only.
            relaxed: Let whole variables take fractions.
        """
        program = self.matrix(objective)
        for variable, value in fixed:
            program.low[column(variable)] = program.high[column(variable)] = value
        known = np.full(len(self), np.nan)
        if isinstance(start, Solution):
            known[: start.values.size] = start.values
        else:
            for variable, value in start:
                known[column(variable)] = value
        if relaxed:
            program = program.relaxed()
        return program.minimize(effort, start=known, options=options)


class Relaxation:
    """A program with fractions allowed, which is quick to solve again and again with other bounds on its variables."""

    def __init__(self, program: MatrixProgram, effort: Effort) -> None:
        self._highs = _load(program.relaxed())
        self._columns = np.arange(program.cost.size, dtype=np.int32)
        _set(self._highs, {"threads": 1, "solver": "ipm", "time_limit": float(effort.seconds_left)})
        _set(self._highs, _RESUMING)
        _run(self._highs)  # from nothing, the interior point method is the quickest
        self.first = _read(self._highs)
        # Later solves run on the caller's thread, where HiGHS refuses another number of threads than it first had.
        _set(self._highs, {"threads": 0, "solver": "simplex", "time_limit": math.inf})

    def within(self, low: Floats, high: Floats, basis: Basis = None) -> Solution:
        """The best point within these bounds, sought from `basis` or else from the last point."""
        self._highs.changeColsBounds(self._columns.size, self._columns, low, high)
        if basis is not None:
            self._highs.setBasis(basis)
        self._highs.run()
        return _read(self._highs)

    def give_up_above(self, cost: float) -> None:
        """From now on, take bounds within which every point costs more than `cost` for infeasible."""
        _set(self._highs, {"objective_bound": float(cost)})

    def basis(self) -> Basis:
        """Where the solver now stands, for a later solve to go on from."""
        return self._highs.getBasis()

    def reduced_costs(self) -> Floats:
        """For each variable, how the last solution's cost would change with one more of it."""
        return np.array(self._highs.getSolution().col_dual)


def column(variable: Linear) -> int:
    """The place of a variable in `Model.matrix` and in `Solution.values`."""
    return int(variable.name[1:])


def columns_of(variables: Iterable[Linear]) -> Ints:
    """The places of several variables."""
    return np.array([column(variable) for variable in variables], dtype=np.int64)


def _load(program: MatrixProgram) -> Any:
    """A new HiGHS that holds the program."""
    matrix = sparse.csc_array(program.matrix)
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.offset_ = program.cost, program.offset
    lp.col_lower_, lp.col_upper_ = program.low, program.high
    lp.row_lower_, lp.row_upper_ = program.row_low, program.row_high
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    if program.whole.any():
        kind = highspy.HighsVarType
        lp.integrality_ = [kind.kInteger if whole else kind.kContinuous for whole in program.whole.tolist()]
    highs = highspy.Highs()
    highs.silent()
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the program.")
    return highs


def _set(highs: Any, options: Options) -> None:
    for option, setting in options.items():
        if highs.setOptionValue(option, setting) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refused the option {option}={setting!r}.")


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
    highs.HandleUserInterrupt = False


def _read(highs: Any) -> Solution:
    status, info = highs.getModelStatus(), highs.getInfo()
    iterations = max(info.simplex_iteration_count, 0)
    if status in _INFEASIBLE:
        return Solution(math.inf, math.inf, iterations=iterations)
    if status not in _FINISHED:
        raise RuntimeError(f"HiGHS stopped with the status {highs.modelStatusToString(status)!r}.")
    feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    found = feasible and status != _STATUS.kUnknown
    objective = info.objective_function_value if found else math.inf
    if info.mip_node_count >= 0:
        bound = min(info.mip_dual_bound, objective)
    elif found and status == _STATUS.kOptimal:  # a linear program has no search tree
        bound = objective
    else:
        bound = -math.inf
    values = np.array(highs.getSolution().col_value if found else [])
    return Solution(objective, bound, values, status == _STATUS.kTimeLimit, iterations)
