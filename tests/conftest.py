import os

# Test workers share the cores, and BLAS threads that spin while they wait would slow them all.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture
def little_memory(monkeypatch):
    """A machine with room for 512 hats, which are too few to order the second and third eigenvalues."""
    from verinum.watt.sharp.budget import Budget
    from verinum.watt.sharp.count_plan import CountPlan
    from verinum.watt.sharp.plan import Plan

    monkeypatch.setattr(Budget, "require", lambda *_: Plan(CountPlan(1024, 0.004, 0.06), (512,) * 3, 6.0))
    monkeypatch.setattr(Budget, "lack", lambda self, plan, pairs: "more memory" if plan.hat_cells > 512 else None)
