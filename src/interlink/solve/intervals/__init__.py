"""What the interval method works with: its objective, its joint program, the cap on wind and its answer."""
