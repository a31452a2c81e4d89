"""The columnar rule engine: the closure of known facts, and a search for a model that extends it."""
