"""The SPARQL 1.1 Protocol, and the routes beside it."""
