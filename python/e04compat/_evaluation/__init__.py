"""How the user's functions are laid out and called."""
