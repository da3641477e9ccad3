"""What the tests share. They reach e04compat only as its users do."""
