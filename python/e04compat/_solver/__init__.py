"""Flatten a model into index arrays, run Ipopt on it, and map the results back."""
