"""The report as a LaTeX document, which takes in its tables, figures and references."""

from collections.abc import Iterable, Sequence

from cfdsah.report.figures.style import Picture
from cfdsah.report.paper.latex import escape, typeset
from cfdsah.report.summary.literature import Work

_PREAMBLE = r"""% Written by cfdsah report. Compile it with pdflatex, bibtex, and pdflatex twice more.
\documentclass[a4paper]{article}
\usepackage[margin=20mm]{geometry}
\usepackage{amsmath,booktabs,graphicx,longtable}
\usepackage[round]{natbib}
\date{}
\author{}
"""
_VERBATIM = ("author", "pages", "doi")
_FLOATS_AT_ONCE = 12
"""LaTeX can hold back only so many."""


def draft_of(
    title: str,
    warnings: Sequence[str],
    methods: Sequence[str],
    tables: Iterable[str],
    pictures: Sequence[Picture],
    works: Sequence[Work],
) -> str:
    """`tables` are the names of their files."""

    def prose(text: str) -> str:
        written = typeset(text)
        for work in works:
            written = written.replace(escape(work.label), f"\\citealp{{{work.key}}}")
        return written

    parts = [f"{_PREAMBLE}\\title{{{escape(title)}}}\n\\begin{{document}}\n\\maketitle"]
    if warnings:
        items = "".join(f"\\item {typeset(warning)}\n" for warning in warnings)
        parts.append(
            f"\\section*{{To settle before publishing}}\n\\begin{{itemize}}\n{items}\\end{{itemize}}"
        )
    parts += ["\\section{Methods}", *map(prose, methods), "\\section{Results}"]
    parts += [f"\\input{{{name}}}" for name in tables]
    for number, picture in enumerate(pictures, 1):
        size = "" if picture.narrow else "[width=\\linewidth]"
        parts.append(
            f"\\begin{{figure}}[htbp]\n\\centering\n\\includegraphics{size}{{{picture.stem}.pdf}}\n"
            f"\\caption{{{prose(picture.caption)}}}\\label{{fig:{picture.stem}}}\n\\end{{figure}}"
            + "\n\\clearpage"
            * (number % _FLOATS_AT_ONCE == 0)
        )
    parts.append("\\clearpage\n\\nocite{cfdsah}\n\\bibliographystyle{plainnat}\n\\bibliography{references}")
    return "\n\n".join([*parts, "\\end{document}\n"])


def bibtex(work: Work) -> str:
    """Its entry in the draft's references.bib."""
    values = {name: text if name in _VERBATIM else escape(text) for name, text in work.fields.items()}
    if "title" in values:
        # Styles would put CFD and V in small letters.
        values["title"] = f"{{{values['title']}}}"
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in values.items())
    return f"@{work.kind}{{{work.key},\n{lines}}}\n"
