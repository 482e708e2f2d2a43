"""Whether a plan of the sharp method fits this machine, and if not, what would."""

import math
import shutil
from bisect import bisect_left
from dataclasses import dataclass, replace

from ...errors import NotProved
from ...provers.approx.lanczos import krylov_rows
from ...runtime.parallel import Runner
from ...runtime.resources import available_memory, core_count
from ...runtime.storage import Workspace
from ..search.refine import JOB_ENTRIES
from .plan import MAX_CELLS, Plan, Survey, choose_plan, coarse_cells, coarse_nodes, survey_length

MOST_DIGITS = 11  # the checker's allowance for rounding errors takes the twelfth
MOST_EIGENVALUES = 3000  # more need a finer count than the checker's limits allow
# Measured peaks of memory.
BASE_BYTES = 2**27
BYTES_FOR_ROTATION = 32  # for each entry of the matrix that Lanczos projects on
BYTES_FOR_JOB_ENTRY = 40
BYTES_FOR_HAT = 240
BYTES_FOR_COUNT_CELL = 2400


@dataclass(frozen=True)
class Budget:
    """Bytes. Without a disk, the trial functions stay in memory."""

    memory: int
    disk: int | None
    workers: int

    @staticmethod
    def here(runner: Runner, workspace: Workspace) -> "Budget":
        folders = [workspace.folder, *workspace.folder.parents] if workspace.folder else []
        disk = next((shutil.disk_usage(folder).free for folder in folders if folder.exists()), None)
        return Budget(available_memory(), disk, core_count() if runner.executor else 1)

    def lack(self, plan: Plan, pairs: int) -> str | None:
        coarse_row = 8 * coarse_nodes(coarse_cells(pairs, plan.hat_cells), plan.length)
        entries = sum(plan.grids)
        vectors = 8 * entries  # in 32-bit integers, and the copy that is saved
        search = coarse_row * krylov_rows(pairs) + BYTES_FOR_ROTATION * krylov_rows(pairs) ** 2
        job = min(JOB_ENTRIES, entries // 2)
        workers = min(self.workers, math.ceil(entries / job))
        projecting = workers * (BYTES_FOR_JOB_ENTRY * job + BYTES_FOR_HAT * max(plan.grids))
        counting = BYTES_FOR_COUNT_CELL * plan.count.cells
        memory = max(search, projecting, counting) + (vectors if self.disk is None else 0) + BASE_BYTES
        if memory > self.memory:
            return f"about {memory / 1e9:.1f} GB of memory, and {self.memory / 1e9:.1f} GB are free"
        if self.disk is not None and (disk := 1.5 * vectors + 2 * coarse_row * pairs) > self.disk:
            return f"about {disk / 1e9:.1f} GB of disk, and {self.disk / 1e9:.1f} GB are free"
        return None

    def forecast(self, count: int, digits: int) -> Plan | str:
        """A plan before any search, or in words what the request needs and cannot have."""
        if digits > MOST_DIGITS:
            return f"more than the {MOST_DIGITS} digits that double precision can prove"
        survey = Survey.expected(survey_length(min(count, MOST_EIGENVALUES)))
        plan = count <= MOST_EIGENVALUES and choose_plan(survey, survey.targets(count, digits, count), None)
        if not plan:
            return f"a grid of more than {MAX_CELLS} cells, or more than double precision"
        # The search often finds a gap that allows a coarser count.
        hopeful = replace(plan, count=replace(plan.count, cells=plan.count.cells // 2))
        return self.lack(hopeful, len(survey.mus)) or plan

    def require(self, count: int, digits: int) -> Plan:
        plan = self.forecast(count, digits)
        if isinstance(plan, Plan):
            return plan

        def beyond(count: int, digits: int) -> bool:
            return isinstance(self.forecast(count, digits), str)

        fewer_digits = bisect_left(range(1, min(digits, MOST_DIGITS) + 1), True, key=lambda d: beyond(count, d))
        digits_kept = min(digits, MOST_DIGITS)
        fewer = bisect_left(range(1, min(count, MOST_EIGENVALUES) + 1), True, key=lambda c: beyond(c, digits_kept))
        options = dict.fromkeys(
            f"count {c} with {d} digits" for c, d in ((count, fewer_digits), (fewer, digits_kept)) if c and d
        )
        reach = f"Within reach: {', or '.join(options)}" if options else "Ask for less, or free some"
        raise NotProved(f"count {count} with {digits} digits needs {plan}. {reach}")
