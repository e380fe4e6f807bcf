"""Failures and spares to expect, and how far they lean on the model."""
