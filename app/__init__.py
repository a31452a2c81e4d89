"""The command line, HTTP and SPARQL: everything that a user talks to."""
