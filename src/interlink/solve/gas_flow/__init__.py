"""Schedules whose pipes obey the Weymouth equation, and bounds on their cost."""
