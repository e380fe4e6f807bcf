"""Uncertainty: intervals, regions and posteriors."""
