"""Each band of the validation, with its reason. "Singh" is Singh and Singh 2017."""

from cfdsah.validation.comparison import Band

WHY_CHECKS = (
    "Checks set the exit status. Their references are exact, or hold for these conditions with a known "
    "accuracy, so a miss means that the build, the mesher or the solver is wrong."
)
WHY_SHOWN = (
    "These comparisons measure the turbulence model or the grid itself, use a law where it is doubtful, or "
    "rest on what Singh and Singh 2017 leave unsaid, so a sound build may miss them. A miss is marked as a "
    "gap: allow for it when you use the results. One of the model's gaps fails the validation only if it is "
    "new, or has grown by 1 % of its reference."
)

LAMINAR_CHANNEL = Band(
    "Laminar plane channel: exact solution",
    0.005,
    True,
    "Only the mesh and the iteration can err. A second-order scheme errs on a parabola by about 2/N^2, "
    "which is 0.5 % with as few as 20 cells across.",
)
LAMINAR_DUCT = Band(
    "Laminar square duct: exact solution", 0.01, True, "The channel's band, once for each of two directions."
)
INDEPENDENT_HEAT = Band(
    "Turbulent heat from a wire: a direct solve in scipy, on the same flow",
    0.003,
    True,
    "The two solves have the same schemes and no code in common, so only the iteration can part them. An "
    "error of 0.05 in the turbulent Prandtl number moves Nu by over 2 %.",
)
BLASIUS = Band(
    "Smooth duct, Re 10,000 and above: modified Blasius, 0.085 Re^-0.25",
    0.10,
    True,
    "We know of no stated accuracy for this law. It gets that of Gnielinski's, which is built on such a law.",
)
TRAPEZOID = Band(
    "Trapezoidal rib, 2 mm, P/e 8: Singh's Table 2",
    0.1402,
    True,
    "Singh's one grid-converged number, from the same closure. His own Nu is 14.02 % from experiment, "
    "so it is no sharper a reference than that.",
)

FLAGEUL = Band(
    "Plane channel at Re 9120, both walls heated: direct simulation (Flageul et al. 2015)",
    0.03,
    True,
    "Kasagi et al. (1992) lie up to 2 % above these values, and our sampling error is 1 %.",
)
FLAGEUL_MOMENTS = Band(
    "The same channel with box = 2: second moments, in wall units",
    0.10,
    True,
    "That is 5 % in a root mean square. In the default box, the peak of T'T' is 11 % too high.",
)
MOSER = Band(
    "Plane channel at Re 11,171: direct simulation (Moser, Kim and Mansour 1999)",
    FLAGEUL.width,
    True,
    "As for the heated channel.",
)
VINUESA = Band(
    "Smooth ducts with side walls: direct simulation (Vinuesa et al. 2014)",
    0.04,
    True,
    "2 % for our derivation of f from their mean fields, and 2 % for our sampling error.",
)
JIANG_FRICTION = Band(
    "Square ribs, P/e 8, e/D 0.05, Re 16,590: large-eddy simulation (Jiang and Rosic 2026)",
    0.10,
    True,
    "Their f rose by 9 % from their coarser mesh to this one.",
)
JIANG_REATTACHMENT = Band(
    "Jiang and Rosic's square ribs: where the flow reattaches",
    0.5 / 4.12,
    False,
    "Half a rib height. The default grid misses this band: its mean shear peaks just under zero, so whether "
    "the flow reattaches at all turns on the cells and the sampling.",
)

MACDONALD = Band(
    "Egg-carton walls at Re 17,572: direct simulation (MacDonald, Hutchins and Chung 2019)",
    0.05,
    False,
    "The values are from a repeat of their case, which lies about 3 % from them, and our sampling error is "
    "3 %. Together they can exceed the band, so a sound build may miss it.",
)
REPORTS_SMOOTH = Band(
    "Smooth 300 x 25 mm duct: 0.024 Re^0.8 Pr^0.4",
    0.0985,
    False,
    "Singh's best model is 9.85 % from this law at the same five Re (his Table 1). To meet it is no sign of "
    "accuracy: the law is for a duct heated all round, and resolved flow lies a sixth or more below it.",
)
DITTUS_BOELTER = Band(
    "Smooth duct, Re 10,000 and above: Dittus-Boelter (0.023)",
    0.25,
    False,
    "Textbooks give this law errors of up to 25 % (source not confirmed).",
)
LOW_DITTUS_BOELTER = Band(
    "Smooth duct, below Re 10,000: Dittus-Boelter (0.023)",
    DITTUS_BOELTER.width,
    False,
    "As for higher Re, but the law is out of its range here.",
)
GNIELINSKI = Band(
    "Smooth duct: Gnielinski",
    0.10,
    False,
    "Textbooks give laws of this form errors of up to 10 % in tubes (source not confirmed). That leaves no "
    "room for the model's own error, which the direct simulation below shows: a sound build misses it.",
)
LOW_BLASIUS = Band(
    "Smooth duct, below Re 10,000: modified Blasius",
    BLASIUS.width,
    False,
    "As for higher Re, but the flow is barely turbulent here, which tries the model and not the build.",
)
DNS = Band(
    "Plane channel: direct simulation (Moser, Kim and Mansour 1999)",
    0.02,
    False,
    "1 % for the integration of their profiles and 1 % for our mesh. The rest is the model's own error.",
)
NU_RATIOS = Band(
    "Four ribs, 2 mm, P/e 8, Re 3000 to 15,000: Singh's ranges of Nu / Nu_smooth",
    0.1402,
    False,
    "Singh's own distance from experiment. He states neither his area nor his baseline: these are "
    "Nu_wetted over his only smooth law, 0.024 Re^0.8 Pr^0.4. The depth of his teeth is assumed.",
)
F_RATIOS = Band(
    "The same ribs: Singh's ranges of f / f_smooth",
    0.2582,
    False,
    "Singh's own distance from experiment. He states no baseline: this one is modified Blasius.",
)
