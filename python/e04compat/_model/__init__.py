"""What the problem is: a file for each part, with its own rules."""
