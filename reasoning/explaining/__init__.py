"""Why a fact holds, or an ontology has no model: minimal sets of axioms, written for people."""
