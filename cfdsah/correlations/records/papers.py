"""Multiple V ribs, the saw-tooth rib and dimples, each from its own paper."""

import math

from cfdsah.correlations.formula import Peak, PowerLaw
from cfdsah.correlations.record import Correlation

HANS_2009 = Correlation(
    name="hans-2009",
    roughness="multiple V ribs",
    nusselt=PowerLaw(
        3.35e-5,
        Re=0.92,
        e_D=0.77,
        W_w=Peak(0.43, -0.1177),
        alpha=Peak(-0.49, -0.61, scale=90),
        P_e=Peak(8.54, -2.0407),
    ),
    friction=PowerLaw(
        4.47e-4, Re=-0.318, e_D=0.73, W_w=0.22, alpha=Peak(-0.39, -0.52, scale=90), P_e=Peak(8.9, -2.133)
    ),
    ranges={"Re": (2000, 20_000), "e_D": (0.019, 0.043), "W_w": (1, 10), "alpha": (30, 75), "P_e": (6, 12)},
    source="Hans 2009, abstract of the thesis, equations 1 and 2 and Table 1",
    standing="as printed",
    evidence=(
        "Our copy has ln(Ww) for ln(W/w). The peaks of Nu (W/w 6.2, 60.2 degrees, P/e 8.1) are those that "
        "the thesis reports. Its mean deviations from the experiment are 4.45 % in Nu and 4 % in f.",
    ),
)

SINGH_2017 = Correlation(
    name="singh-2017",
    roughness="saw-tooth rib",
    nusselt=PowerLaw(0.017, Re=0.847, P_e=Peak(0.485, -0.098), e_D=0.132, theta=0.002),
    friction=PowerLaw(0.033, Re=-0.101, P_e=Peak(0.738, -0.178), e_D=0.124, theta=0.030),
    ranges={"Re": (3000, 15_000), "P_e": (4, 30), "e_D": (0.015, 0.043), "theta": (15, 75)},
    source="Singh and Singh 2017 (CFD), section 8 and Table 3",
    standing="as printed",
    evidence=(
        "ln(P/e)^2 is read as (ln(P/e))^2, the only reading with a peak in pitch. The ranges are those of "
        "Table 3; their summary swaps those of e/D and theta.",
    ),
    cautions=(
        "The formulas miss their authors' own optimum: they put the peaks of Nu and f at P/e 11.9 and 7.9, "
        "not 16, and have none in theta. R² is 0.972 for Nu, but 0.392 for f.",
        "The authors do not say on which area Nu is defined. It appears to be the wetted area (Nu_wetted), "
        "which gives less than the plate area that test rigs and the collector model use.",
    ),
    on_wetted_area=True,
)

# The paper's logarithms are taken as common ones: c (log10 x)^2 = c / ln(10)^2 (ln x)^2.
_COMMON = math.log(10) ** -2
_DIMPLE_RANGES = {"Re": (2000, 12_000), "e_D": (0.0189, 0.038), "P_e": (8, 12)}

SAINI_VERMA_2008 = Correlation(
    name="saini-verma-2008",
    roughness="dimples",
    nusselt=PowerLaw(5.2e-4, Re=1.27, P_e=Peak(3.15, -2.12 * _COMMON), e_D=Peak(0.033, -1.30 * _COMMON)),
    friction=PowerLaw(
        0.642, Re=-0.423, P_e=Peak(-0.465, 0.054 * _COMMON), e_D=Peak(-0.0214, 0.840 * _COMMON)
    ),
    ranges=_DIMPLE_RANGES,
    source="Saini and Verma 2008, equations 17 and 18",
    standing="unusable",
    evidence=(
        "No reading gives the paper's own largest Nu and smallest f at P/e 10, and its constant is printed "
        "both as 1.98e-3 and as 5.2e-4.",
        "The reading shown has the squares inside the exponentials, as equation 12 implies, and common "
        "logarithms (-2.12, -1.30, 0.054 and 0.840 are divided by ln(10)^2), which alone give a believable "
        "f. Its Nu is 16 times a smooth duct's, and 5 times the paper's fit to all its data.",
    ),
)

SAINI_VERMA_2008_OVERALL = Correlation(
    name="saini-verma-2008-overall",
    roughness="dimples, all geometries together",
    nusselt=PowerLaw(8.2e-4, Re=1.27),
    ranges=_DIMPLE_RANGES,
    source="Saini and Verma 2008, equation 11",
    standing="as printed",
    cautions=("This is one line through the data of all the plates. It cannot tell geometries apart.",),
)

PAPERS = (HANS_2009, SINGH_2017, SAINI_VERMA_2008, SAINI_VERMA_2008_OVERALL)
