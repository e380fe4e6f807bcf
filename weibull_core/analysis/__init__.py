"""Questions built on fits: comparisons, goodness of fit, forecasts and simulation studies."""
