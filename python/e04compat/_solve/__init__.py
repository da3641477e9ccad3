"""What a solve does, from the checks to the verdict."""
