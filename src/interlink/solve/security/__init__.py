"""N-1: every line stays within its emergency limit after the loss of any one other."""
