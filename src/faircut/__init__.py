"""Divide time on one shared resource fairly."""
