"""The errors that users see. Each message names the cause and the remedy."""


class DataError(ValueError):
    """The data or a setting cannot be used as given. The message names the cause and the remedy.

    Examples
    --------
    >>> import weibull_core as wc
    >>> try:
    ...     wc.LifeData([120, -5])
    ... except wc.DataError:
    ...     print("refused")
    refused
    """


class FitError(ValueError):
    """The data are valid, but cannot give the estimate that was asked for.

    Examples
    --------
    >>> import weibull_core as wc
    >>> running = wc.LifeData([100], [float("inf")], count=[10])
    >>> try:
    ...     wc.fit(running)
    ... except wc.FitError:
    ...     print("nothing has failed")
    nothing has failed
    """


class NegativeLocation(FitError):
    """The estimate has a location below zero, which was not allowed."""
