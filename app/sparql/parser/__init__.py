"""SPARQL text to algebra, by recursive descent.

Each module adds one layer of the grammar to the class of the one before: `tokens`, `terms`, `triples`,
`expressions`, `patterns`, `queries`. Sequences are read in loops; only brackets recurse.
"""
