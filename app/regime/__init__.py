"""Entailment regimes: what it means for a basic graph pattern to match a graph."""
