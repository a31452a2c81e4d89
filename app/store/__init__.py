"""The asserted data on disk, in SQLite."""
