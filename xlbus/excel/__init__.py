"""xlbus inside Excel.

A click arrives in `ribbon`, which reads the open workbook through `cells` and draws the results
with `writer`. A formula arrives in `server`, and is answered from `formulas`. `addin` builds and
installs the file that carries both.

Installed add-ins name `ribbon.click` and `server.evaluate` in their VBA, so these two never move.
"""
