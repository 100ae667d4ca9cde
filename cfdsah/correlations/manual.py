"""The library as text. `python -m cfdsah.correlations.manual docs/correlations.md` writes its page."""

import re
import sys
from pathlib import Path

from cfdsah.correlations.library import LIBRARY
from cfdsah.correlations.record import Correlation, describe_range
from cfdsah.correlations.symbols import SYMBOLS

_INTRODUCTION = """\
# Correlations

<!-- Made from the records by `python -m cfdsah.correlations.manual docs/correlations.md`. -->

```sh
cfdsah correlation                    # list them
cfdsah correlation hans-2009          # its formulas, ranges and evidence
cfdsah correlation hans-2009 Re=4000,8000,16000 e_D=0.043 W_w=1,3,6 alpha=60 P_e=8 --plot hans.png
```

Lists give a row for each combination, up to 10,000.

```python
from cfdsah.correlations import lookup

lookup("hans-2009").evaluate(Re=[5000, 10000], e_D=0.043, W_w=6, alpha=60, P_e=8)["Nu"]
```

f is Fanning's, logarithms are natural and angles are in degrees. Pr is 0.71 and W_H is 12 unless given.
Outside a range you get the number and a warning (`RangeWarning` in Python). THPP is against
`dittus-boelter` and `modified-blasius`; a paper may use another baseline.

## Typing your own

A TOML file works wherever a name does, and so does a [saved fit](fitting.md#saved-fits).

```toml
name = "Momin 2002"                  # for legends; by default the file's name
roughness = "V rib"                  # "smooth" marks a law of the smooth duct
source = "Momin, Saini and Solanki 2002"
Nu = "0.067 Re^0.888 (e/D)^0.424 (alpha/60)^-0.077 exp(-0.82 ln(alpha/60)^2)"
f = "6.266 Re^-0.425 (e/D)^0.565 (alpha/60)^-0.093 exp(-0.719 ln(alpha/60)^2)"

[ranges]
Re = [2500, 18000]
e_D = [0.02, 0.034]
alpha = [30, 75]
P_e = 10                             # held fixed
```

*Not run by the tests: as a study, for it is none. They check it against `momin-2002`.*

- It needs `source`, a formula, and a range for each variable but Pr and W_H. A variable may have a name
  of your own.
- Write `f_darcy` in place of `f` for Darcy's factor. Nu may use `f`. Add `on_wetted_area = true` if Nu
  is on that area.
- A formula holds numbers, symbols, `+ - * / ^`, brackets, `exp`, `ln`, `log10`, `sqrt`, and `sin`,
  `cos` and `tan` of degrees. A space multiplies, and `ln(x)^2` squares the logarithm.
  It is never run as code. A formula in two branches needs a file for each.
"""
_STANDINGS = """\
A record is *as printed* in its source, or *corrected* where we mended a misprint. An *unconfirmed* one has
recalled digits: check them before you publish. An *unusable* one is misprinted beyond repair, and never
serves in a design. Many are taken from the review of Ahirwar and Jaurker (2012). `cfdsah correlation NAME`
gives the evidence, and says where we read each.
"""


def formula_lines(record: Correlation) -> list[str]:
    """`Nu = ...`, `f = ...` and any others."""
    names = sorted(record.formulas, key=lambda name: name != "Nu")
    return [f"{name} = {record.formulas[name].text()}" for name in names]


def range_line(record: Correlation) -> str:
    """The ranges and conditions, in one line."""
    ranges = [f"{name} {describe_range(*ends)}" for name, ends in record.ranges.items()]
    return "; ".join(ranges + [condition.text for condition in record.conditions])


def page() -> str:
    """The whole of docs/correlations.md."""
    lines = [_INTRODUCTION, "## The library\n", _STANDINGS]
    lines += ["| Name | For | Source | Standing |", "|---|---|---|---|"]
    for name, record in LIBRARY.items():
        work = re.sub(r"(?<=[\d)]), .*", "", record.source)
        lines.append(f"| `{name}` | {record.roughness} | {work} | {record.standing} |")
    used = {
        name for record in LIBRARY.values() for name in (*record.ranges, *record.variables, *record.formulas)
    }
    lines += ["\n## Symbols\n", "| Name | Meaning |", "|---|---|"]
    lines += [f"| `{name}` | {symbol.meaning} |" for name, symbol in SYMBOLS.items() if name in used]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), encoding="utf-8")
