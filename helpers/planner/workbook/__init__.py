"""The workbook: three sheets to print, and a sheet for each table."""

from helpers.planner.workbook._book import write_workbook

__all__ = ["write_workbook"]
