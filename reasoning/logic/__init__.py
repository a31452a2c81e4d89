"""Turns axioms into clauses, which both the rules and the tableau reason with."""
