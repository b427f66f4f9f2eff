"""Searching under the floor's rules: constraints, a takt that is a limit, and today's plan."""
