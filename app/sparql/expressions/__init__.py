"""SPARQL expressions.

`functions` and the modules behind it define every operator on single terms, and are the reference.
`kernels` computes the common cases on whole columns, and hands the rest back to them.
"""
