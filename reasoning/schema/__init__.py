"""Entailment of axioms and class expressions, with or without placeholders in them."""
