"""What the interval method works with: its objective, and the cap on wind."""
