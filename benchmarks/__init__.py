"""Measurements of Scops on the public data in ../shared."""
