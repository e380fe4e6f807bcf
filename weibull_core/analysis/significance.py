"""The one level at which every test's verdict is given."""

SIGNIFICANT = 0.05
