"""Loads ontologies and decides what they entail."""
