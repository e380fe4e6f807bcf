"""Point estimates: the likelihood, its optimiser, rank methods and nonparametric curves."""
