"""Keeps a dataset and its pre-model on disk, so that reasoning is paid once for each version of the data."""
