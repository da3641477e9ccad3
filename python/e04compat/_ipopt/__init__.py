"""How Ipopt is loaded, set, run and read. No other package knows its interface."""
