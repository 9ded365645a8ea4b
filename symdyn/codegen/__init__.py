"""Solver modules rendered from one intermediate form."""
