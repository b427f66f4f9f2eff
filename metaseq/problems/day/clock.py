"""Clock times of launches. Place k is launched after k - 1 takts of working time."""

from typing import Annotated

from pydantic import Field

from metaseq.core.schema import Amount, Positive, Schema

DAY = 86_400


def time_of_day(seconds: float) -> str:
    minutes, rest = divmod(round(seconds) % DAY, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest:02}"


class Clock(Schema):
    start: Amount
    """The shift's, in seconds after midnight."""
    breaks: tuple[tuple[Amount, Amount], ...] = ()
    """From and to, in seconds after the start. They are in order, and do not overlap."""
    seconds: Annotated[Positive, Field(le=3600)] = 1
    """In one unit of the line's times."""

    def elapsed(self, worked: float) -> float:
        """The seconds since the start, after so much working time. A launch that falls on the
        start of a break waits for its end."""
        seconds = round(worked * self.seconds, 6)
        for begin, end in self.breaks:
            seconds += (end - begin) * (seconds >= begin)
        return seconds

    def shown(self, worked: float) -> str:
        days = round(seconds := self.elapsed(worked)) // DAY
        return time_of_day(self.start + seconds) + f" +{days}d" * bool(days)
