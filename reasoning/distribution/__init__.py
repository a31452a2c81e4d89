"""Spreads parsing and tableau checks over a Dask cluster. Only `scheduler.py` imports Dask."""
