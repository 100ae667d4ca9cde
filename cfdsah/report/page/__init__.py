"""The report's HTML page, which gathers what the other rooms draw and write."""

from cfdsah.report.page.write import Report, write_report
from cfdsah.report.summary.selection import DETAILS

__all__ = ["DETAILS", "Report", "write_report"]
