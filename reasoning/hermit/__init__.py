"""The bridge to HermiT. No other package knows Java."""
