"""SPARQL 1.1 Update: its syntax, its meaning, and the one writer that makes a request atomic and durable."""
