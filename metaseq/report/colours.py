"""The colours of every report. A model keeps its colour in the page, the workbook and figures."""

import re
from collections.abc import Sequence

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#6b6b6b")
INK, MUTED, RULE, PAPER = "#1c2530", "#5b6673", "#dde2e8", "#ffffff"
ACCENT, ALERT, GOOD, CROSSOVER = "#4b3fa7", "#b3261e", "#17683a", "#ebe8fa"
WINDOW = "#dad5f3"
"""The part of a station's window that lies past the takt."""
LOAD_SCALE = ("#f8f7fe", "#dad5f3", "#9288d4")
"""From a low workload to a high one. No model has this hue, and dark text reads on all of it."""
POLICIES = {"aware": ACCENT, "blind": "#7d8896"}
FRONT_SCALE = ("#22304a", "#6f86a8", "#c9d4e3")
"""From a good value to a poor one."""
PAINTS = {
    "#fbfbf8": "white weiß weiss blanc blanco bianco",
    "#16181c": "black schwarz noir negro nero",
    "#b9c0c8": "silver silber argent plata argento",
    "#70767e": "grey gray grau gris grigio",
    "#d0312d": "red rot rouge rojo rosso",
    "#1f5fbf": "blue blau bleu azul blu",
    "#2e8b4f": "green grün vert verde",
    "#f2d024": "yellow gelb jaune amarillo giallo",
    "#f08a24": "orange naranja arancione",
    "#7a4e2d": "brown braun marron marrone",
}


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def mixed(colour: str, other: str, share: float) -> str:
    pairs = zip(_channels(colour), _channels(other), strict=True)
    return "#" + bytes(round(own + share * (theirs - own)) for own, theirs in pairs).hex()


def model_colours(models: Sequence[str]) -> dict[str, str]:
    """Past the palette's end come its tints and shades; reports also name the model."""
    tints = [mixed(colour, PAPER, 0.6) for colour in PALETTE]
    shades = [mixed(colour, "#000000", 0.5) for colour in PALETTE]
    colours = [*PALETTE, *tints, *shades]
    return {model: colours[index % len(colours)] for index, model in enumerate(models)}


def paint_colours(names: Sequence[str]) -> dict[str, str]:
    """A paint is drawn in the colour that its name says, unless an earlier one has taken that."""
    found: dict[str, str] = {}
    spare = iter(model_colours([str(n) for n in range(len(names))]).values())
    for name in names:
        words = re.findall(r"[^\W\d_]+", name.lower())
        own = (colour for colour, said in PAINTS.items() if {*said.split()} & {*words})
        found[name] = next((c for c in own if c not in found.values()), None) or next(spare)
    return found


def ink_on(colour: str) -> str:
    """Black or white, whichever has more contrast with `colour`."""
    red, green, blue = ((channel / 255) ** 2.2 for channel in _channels(colour))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 else PAPER
