"""From stop visits, whether a counter recorded them or a feed schedules them, to input tabs.

    visits ──► runs ──► less depot runs ──► directions ──► stops ──► stations, patterns, times

The visits are one table, with a row for each bus at each stop: see `ordering.COLUMNS`.
"""
