"""The errors that users see. Each message names the cause and the remedy."""


class DataError(ValueError):
    """The data or a setting cannot be used as given."""


class FitError(ValueError):
    """The data are valid, but cannot give the estimate that was asked for."""


class NegativeLocation(FitError):
    """The estimate has a location below zero, which was not allowed."""
