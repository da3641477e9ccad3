"""Build-time generators. Nothing here is installed."""
