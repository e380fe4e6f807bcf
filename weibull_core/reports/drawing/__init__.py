"""Plotly figures and formulas as still pictures, drawn by Matplotlib so as to need no browser."""
