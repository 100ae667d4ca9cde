"""Write docs/bibliography.md, from the list of works that the reports cite too."""

from pathlib import Path

from cfdsah.report.summary.literature import works

INTRODUCTION = """# Bibliography

<!-- Made from templates/report/references.toml by `python scripts/make_bibliography.py`. -->

These are the works that the manual and the reports cite. We could not read all of them. An entry says so
where we could not confirm its details. A page says when we have a work's contents at second hand.

"""


def page() -> str:
    ordered = sorted(works().values(), key=lambda work: (work.label.split()[0].strip(","), work.label[-4:]))
    entries = (
        work.text.replace(": complete this entry", "").replace("; others", " et al.") for work in ordered
    )
    return INTRODUCTION + "".join(f"- {entry}\n" for entry in entries)


if __name__ == "__main__":
    (Path(__file__).resolve().parents[1] / "docs" / "bibliography.md").write_text(page(), encoding="utf-8")
