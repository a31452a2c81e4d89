"""Explains one solution of a query: finds what it matched, and the axioms from which that follows."""
