"""The library's sentences name flags of the command line. Here they name the page's fields."""

import re

FIELDS = {
    "takt": "Takt",
    "available-time": "Available time",
    "stations": "Stations",
    "walk": "Walking time",
    "drift": "Drift",
    "demand": "Demand",
    "layout": "Shape",
    "size-on": "Must fit",
    "time": "Search time",
    "day": "Day",
}
OBJECTIVES = {
    "moved": "Reassigned tasks",
    "adw": "Unevenness of the workloads (adw)",
    "prv": "Unevenness of the mix (prv)",
    "scatter": "Splits of the groups (scatter)",
    "setup": "Cost of the changeovers (setup)",
}
FLAG = re.compile(rf"(?<![\w'-])--({'|'.join(FIELDS)})\b")
ADVICE = re.compile(r"`metaseq |(?<![\w'-])--[a-z]")


def message(text: str) -> str:
    """An error's message."""
    text = FLAG.sub(lambda flag: f"the setting “{FIELDS[flag[1]]}”", text)
    text = text.removeprefix("--columns: ").replace(" --columns", " the menus above the columns")
    return text[:1].upper() + text[1:]


def refusal(text: str) -> str:
    """The reader's message, without the flags and the rows that it adds for a terminal."""
    return message(re.split(r"\. (?:It reads with --|The first rows were understood as)", text)[0])


def note(text: str) -> str:
    """A result's note, up to the clause that advises a flag or a command. The page has buttons."""
    if text.startswith("The starting plan"):  # The user gave none; it is the plan that was shown.
        return ""
    if not (advice := ADVICE.search(text)):
        return text
    end = max(text.rfind(mark, 0, advice.start()) for mark in (". ", "; ", ": "))
    return f"{text[:end]}." if end > 0 else ""
