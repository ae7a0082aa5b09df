"""The one style of every tab. Blue against orange, since red against green fails many eyes."""

from xlbus.report.layout import Style

NAVY = "#1F3A5F"
LIGHT_BLUE = "#9DBFE3"
PALE_BLUE = "#E8F0F9"
ORANGE = "#C8650F"
PALE_ORANGE = "#FDEFDF"
GREY = "#66727F"
PALE_GREY = "#F2F4F6"
LIGHT_GREY = "#B5BDC6"
SKY_BLUE = "#56B4E9"
PURPLE = "#8E5BA8"
YELLOW = "#E0B400"
GREEN = "#009E8E"
WHITE = "#FFFFFF"

SERIES = (NAVY, ORANGE, SKY_BLUE, GREY, PURPLE, YELLOW, GREEN, LIGHT_GREY, "#000000")
BLUES = ("#F4F8FC", "#DFEAF6", "#C3D8EE", "#9DBFE3", "#74A3D6")
ORANGES = ("#FFF8F0", "#FDE7CE", "#FAD0A0", "#F4B26E", "#EA9343")

TITLE = Style(bold=True, size=16, color=NAVY)
NOTE = Style(size=10, color=GREY, align="left", wrap=True)
HEADING = Style(bold=True, size=12, color=NAVY)
HEADER = Style(bold=True, color=WHITE, fill=NAVY, wrap=True)
GROUP_HEADER = Style(bold=True, color=NAVY, fill=PALE_BLUE, align="center", wrap=True)
BODY = Style(ruled=True)
TOTAL = Style(bold=True, fill=PALE_GREY, ruled=True)
PROSE = Style(align="left", wrap=True)
GOOD_NEWS = Style(bold=True, size=13, color=NAVY, fill=PALE_BLUE, align="left", wrap=True)
BAD_NEWS = Style(bold=True, size=13, color="#7A3B00", fill=PALE_ORANGE, align="left", wrap=True)

TEXT = "General"
TIME = "[h]:mm:ss"
MINUTE = "[h]:mm"
CLOCK = "hh:mm"  # as riders and drivers read it, with 00:18 for 24:18
COUNT = "#,##0"
TENTHS = "#,##0.0"
HUNDREDTHS = "0.00"
MONEY = "#,##0.00"
PERCENT = "0.00%"
TRACE_PERCENT = '[=0]0.00%;[<0.00005]"under 0.01%";0.00%'  # as `words.percent` has it
WHOLE_PERCENT = "0%"
