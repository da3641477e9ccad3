"""The compiled engine, and the libraries that come in other packages' wheels."""
