"""Pictures of a study: previews, the report page and its figures, and fields for other programs."""

from typing import TYPE_CHECKING

from cfdsah.base.lazy import lazy_names

if TYPE_CHECKING:
    from cfdsah.report.export import Export, case_fields, export_case
    from cfdsah.report.notebook import report_figures
    from cfdsah.report.page import Report, write_report

__all__ = ["Export", "Report", "case_fields", "export_case", "report_figures", "write_report"]

# An export should not pay for matplotlib.
__getattr__ = lazy_names(
    __name__,
    {
        "export": ("Export", "case_fields", "export_case"),
        "notebook": ("report_figures",),
        "page": ("Report", "write_report"),
    },
)
