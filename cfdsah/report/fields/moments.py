"""A resolved case's Reynolds stresses, turbulent heat fluxes and temperature variance."""

from matplotlib.figure import Figure

from cfdsah.base.plot_style import COLOURS, GREY, WIDTH
from cfdsah.report.figures.style import Destination, Picture, legend_above, save
from cfdsah.solution.fields import Columns
from cfdsah.sweep import CaseResult

_PANELS = {
    "Reynolds stress / U²": ("u'u'", "v'v'", "w'w'", "u'v'"),
    "heat flux / (U ΔT)": ("u'T'", "v'T'"),
    "variance / ΔT²": ("T'T'",),
}
_DASHES = ("-", "--", "-.", ":")
_SHORT_BOX = (
    " The variance is likely to be too high, as the periodic box is short: in the manual's tests by 10 to "
    "22 % at its peak, and by up to twice at a wall."
)


def draw_moments(result: CaseResult, profiles: Columns, folder: Destination) -> Picture:
    """`profiles` are those of `moment_profiles`."""
    assert result.solution and result.solution.measurements
    case, difference = result.case, result.solution.measurements.temperature_difference
    data = {"y_H": profiles["y"] / case.duct.height}
    crest = case.shape.geometry(case.duct).height / case.duct.height
    figure = Figure(figsize=(WIDTH, 2.2))
    figure.subplots_adjust(0.095, 0.18, 0.985, 0.87, wspace=0.46)
    for heats, (axes, (label, names)) in enumerate(zip(figure.subplots(1, 3), _PANELS.items(), strict=True)):
        for name, colour, dashes in zip(names, COLOURS, _DASHES, strict=False):
            data[name] = profiles[name] / (case.velocity ** (2 - heats) * difference**heats)
            axes.plot(data["y_H"], data[name], dashes, color=colour, label=name.replace("'", "′"))
        axes.axhline(0, color=GREY, linewidth=0.4)
        axes.axvspan(min(crest, 0), max(crest, 0), color="0.9", linewidth=0, zorder=0)
        axes.set(xlabel="y/H", ylabel=label, xlim=(min(crest, 0), 1))
        legend_above(axes)
    text = (
        "Second moments about the mean in time, averaged over the air at each height y. U is the bulk "
        "velocity, and ΔT the absorber's mean temperature less the bulk's."
    ) + " The roughness fills the grey band." * bool(crest)
    text += _SHORT_BOX * (case.mesh.box < 2)
    return save(figure, folder, f"{result.name}-moments", text, of_one_case=True, data=[data])
