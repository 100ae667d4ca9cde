"""A resolved row's smooth baseline, read off the table of smooth ducts."""

from cfdsah.base.digests import json_digest
from cfdsah.study.case import Case
from cfdsah.sweep.store.job import SMOOTH_TABLE, Job
from cfdsah.sweep.store.layout import Layout
from cfdsah.sweep.store.outcomes import record_outcome
from cfdsah.sweep.store.plan import Plan


def job_read_off(baseline: Case) -> Job | None:
    """None if it must be solved. Whoever changes the grid or the box wants to see what that does."""
    if not baseline.is_resolved or (baseline.mesh.refinement, baseline.mesh.box) != (1, 1):
        return None
    from cfdsah.estimate.prior import atlas_prior

    if not (table := atlas_prior().smooth).serves(baseline):
        return None
    return Job.of(baseline, 0, SMOOTH_TABLE + json_digest([table.resolved.tolist(), table.deviation])[:8])


def record_read_off(layout: Layout, plan: Plan) -> None:
    """Store those results as any other, so that a later table does not change a finished study."""
    for job in plan.jobs.values():
        if job.is_read_off and not layout.outcome(job.key).exists():
            from cfdsah.estimate.prior import atlas_prior

            solution = atlas_prior().smooth.solution(job.case)
            record_outcome(layout, job, solution, None, 1)
