"""Returns by calendar period, shipments against each other, and forecasts against the past."""
