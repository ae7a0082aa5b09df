"""Step 1: a workbook, or a folder of CSV files, to a grid of cells for each tab."""
