"""The declared revision of the OpenFOAM method: mesher, case templates and solver together."""

REVISION = "a975792b46509d3e"
"""Any new text makes every stored result of this solver stale, so change it when results move, and only then.

`tests/foam/test_revision.py` pins results to it. The first revision is spelled as the source hash by which
format 1 named its results, which keeps them current.
"""

PLAN_MESHER = "plan-2"
"""The same for the mesher of plan views alone. It is added to `REVISION` for the shapes that it meshes."""
