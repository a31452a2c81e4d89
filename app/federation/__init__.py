"""Outgoing SERVICE and LOAD calls: where they may go, and how they are made."""
