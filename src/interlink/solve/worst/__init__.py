"""The search for the worst outcome of a plan within the bands."""
