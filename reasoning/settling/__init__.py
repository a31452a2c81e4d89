"""Decides possible facts in batches, one module for each step."""
