"""The workbook, with live formulas from the 1-minute data and gas responses to the results."""
