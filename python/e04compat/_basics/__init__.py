"""The words that every layer shares: refusals, endings, array types and names for messages."""
