"""E04UCF and its relatives: their options, their checks, and what they print."""
