"""A good schedule and a bound for a huge system, before its whole LP could be solved."""
