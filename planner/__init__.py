"""Orders the atoms of a pattern by cost and runs them."""
