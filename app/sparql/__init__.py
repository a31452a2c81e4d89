"""The SPARQL 1.1 query language: syntax, algebra and columnar evaluation."""
