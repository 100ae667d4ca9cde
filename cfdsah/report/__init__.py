"""Pictures of a study: previews, the report page and its figures, and fields for other programs."""

from typing import TYPE_CHECKING

from cfdsah.late import late_names

if TYPE_CHECKING:
    from cfdsah.report.export import Export, export_case
    from cfdsah.report.page import Report, write_report

__all__ = ["Export", "Report", "export_case", "write_report"]

# An export should not pay for matplotlib.
__getattr__ = late_names(__name__, {"export": ("Export", "export_case"), "page": ("Report", "write_report")})
