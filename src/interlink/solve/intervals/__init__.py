"""What the interval method works with: its objective, its joint program and the cap on wind."""
