"""Times of the service day. Inside xlbus they are minutes after midnight, and may pass 24:00."""

DAY_MIN = 1440


def clock(minutes: float) -> str:
    """`05:14:17`"""
    hours, seconds = divmod(round(minutes * 60), 3600)
    return f"{hours:02}:{seconds // 60:02}:{seconds % 60:02}"


def short_clock(minutes: float) -> str:
    """`05:14`, with seconds only where there are some."""
    return clock(minutes).removesuffix(":00")


def on_the_clock(minutes: float) -> float:
    """A time before the service day's 00:00 as one of the evening before, such as 23:50."""
    return minutes % DAY_MIN if minutes < 0 else minutes


def period_text(start: float, end: float) -> str:
    return f"{short_clock(start)}–{short_clock(end)}"
