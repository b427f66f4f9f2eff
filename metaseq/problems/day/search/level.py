"""`level`: the squared lead of each model and option over its steady rate, summed over places."""

from metaseq.jit import Floats, State, floats, kernel, lanes
from metaseq.jit.lanes import WIDTH
from metaseq.problems.day.search.exchange import Exchange
from metaseq.problems.day.tables import Tables


class Leads(State):
    steps: Floats
    """[order, word]: what the order adds to a lead, which is 1 or 0 less the word's rate."""
    lead: Floats
    """[place, word]: the lead before this place."""
    squares: Floats
    """For each place, the sum of its squared leads."""


def new_leads(tables: Tables, wanted: bool) -> Leads:
    words = tables.features.shape[1] * wanted
    steps, features = floats(tables.count, lanes.padded(words)), tables.features[:, :words]
    steps[:, :words] = features - features.mean(axis=0)
    return Leads(
        steps=steps, lead=floats(tables.count + 1, steps.shape[1]), squares=floats(tables.count + 1)
    )


@kernel
def price_leads(leads: Leads, move: Exchange) -> float:
    change = lanes.spread(0.0)
    for word in range(0, leads.steps.shape[1], WIDTH):
        lead = lanes.read(leads.lead, (move.a, word))
        for place in range(move.a, move.d - 1):
            lead += lanes.read(leads.steps, (move.row[move.margin + place], word))
            kept = lanes.read(leads.lead, (place + 1, word))
            change += (lead - kept) * (lead + kept)
    return lanes.total(change)


@kernel
def level_within(leads: Leads, move: Exchange) -> float:
    """The part of `level` that lies in the move's places, which is the most that it can gain."""
    total = 0.0
    for place in range(move.a + 1, move.d if leads.steps.shape[1] else 0):
        total += leads.squares[place]
    return total


@kernel
def commit_leads(leads: Leads, move: Exchange) -> None:
    for place in range(move.a, move.d - 1 if leads.steps.shape[1] else 0):
        order, squares = move.row[move.margin + place], lanes.spread(0.0)
        for word in range(0, leads.steps.shape[1], WIDTH):
            lead = lanes.read(leads.lead, (place, word)) + lanes.read(leads.steps, (order, word))
            lanes.write(leads.lead, (place + 1, word), lead)
            squares += lead * lead
        leads.squares[place + 1] = lanes.total(squares)
