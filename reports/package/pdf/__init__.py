"""The report, fit for the appendix of a test report."""
