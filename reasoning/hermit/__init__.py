"""The bridge to HermiT and the OWL API. No other package knows Java."""
