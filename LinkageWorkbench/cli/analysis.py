from ..export.analysis import ANALYSIS_OPTIONS, report

__all__ = ["ANALYSIS_OPTIONS", "report"]
