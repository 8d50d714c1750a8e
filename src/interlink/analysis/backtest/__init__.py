"""Does a way of planning pay? Commit a day ahead by each policy, then meet the wind that came."""
