"""Systems that are repaired again and again: their mean count, trend, model and forecast."""
