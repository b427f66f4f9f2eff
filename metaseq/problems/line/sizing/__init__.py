"""The fewest stations that keep a takt: lower bounds, and a beam search over station loads."""
