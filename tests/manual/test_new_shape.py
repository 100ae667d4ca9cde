"""The manual's page on adding a shape works as it is printed."""

import csv
import re
import subprocess
import sys
from pathlib import Path


def test_the_manuals_new_shapes_are_drawn_and_solved(toolchain, tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "adding-a-shape.md").read_text(encoding="utf-8")
    (tmp_path / "mine.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)))
    done = subprocess.run([sys.executable, "mine.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert {path.name for path in tmp_path.glob("*.png")} == {"stepped.png", "thin-sawtooth.png"}
    with (tmp_path / "stepped-ribs" / "results.csv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table))
    assert [(row["rib"], row["step"], row["status"]) for row in rows] == [
        ("stepped", "0.3", "converged"),
        ("stepped", "0.7", "converged"),
    ]
    assert all(float(row["f"]) > 2 * float(row["f_smooth"]) for row in rows)
