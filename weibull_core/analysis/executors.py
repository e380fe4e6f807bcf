"""Run independent jobs here, on a `concurrent.futures` executor, or on a Dask cluster."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future, as_completed
from contextlib import contextmanager
from typing import Any, TypeVar

from weibull_core.analysis.progress import Progress
from weibull_core.errors import DataError

Result = TypeVar("Result")
_SECONDS_TO_CONNECT = 10
# Long enough for a worker that crashed to be started again.
_SECONDS_WITHOUT_WORKERS = 15.0
_SECONDS_BETWEEN_CHECKS = 1.0


class _Cluster(Executor):
    """A Dask scheduler, which by itself would wait for ever for a new worker."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._executor: Executor = client.get_executor(pure=False)

    def submit(self, job: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        return self._executor.submit(job, *args, **kwargs)

    def as_completed(self, futures: Iterable[Future[Result]]) -> Iterator[Future[Result]]:
        pending, worked_at = set(futures), time.monotonic()
        while pending:
            try:
                for future in as_completed(pending, _SECONDS_BETWEEN_CHECKS):
                    pending.remove(future)
                    yield future
            except TimeoutError:
                if self._client.nthreads():
                    worked_at = time.monotonic()
                elif time.monotonic() - worked_at > _SECONDS_WITHOUT_WORKERS:
                    raise DataError(
                        f"The last worker of the scheduler at {self._address} has stopped. "
                        f"Start one with `dask worker {self._address}`, then run again."
                    ) from None


def run_jobs(
    jobs: Sequence[Callable[[], Result]],
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Result]:
    """The results in the order of the jobs, wherever and whenever each one ran."""
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise DataError(
            f"The executor is {executor!r}. Pass one from concurrent.futures, such as "
            "ProcessPoolExecutor(), or leave it out."
        )
    # A Dask client has `submit` too, but its futures are not those of the standard library.
    if executor is not None and hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    futures = {} if executor is None else {executor.submit(job): i for i, job in enumerate(jobs)}
    completed = executor.as_completed if isinstance(executor, _Cluster) else as_completed
    finishing = (
        ((futures[future], future.result()) for future in completed(futures))
        if futures
        else enumerate(job() for job in jobs)
    )
    results: dict[int, Result] = {}
    try:
        for index, result in finishing:
            results[index] = result
            if progress is not None:
                progress(len(results) / len(jobs))
    finally:
        for future in futures:
            future.cancel()
    return [results[index] for index in range(len(jobs))]


@contextmanager
def cluster(scheduler: str | None) -> Iterator[Executor | None]:
    """An executor on the Dask scheduler at an address. With no address, work stays here."""
    if scheduler is None:
        yield None
        return
    if not scheduler.strip():
        raise DataError("The scheduler's address is empty. Give one such as tcp://HOST:8786.")
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise DataError(
            "A scheduler needs Dask. Install it with: pip install 'weibull-workbench[cluster]'"
        ) from None
    try:
        client = Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DataError(
            f"No Dask scheduler answers at {scheduler} ({error}). Check the address, which looks "
            "like tcp://HOST:8786, and that `dask scheduler` is running there."
        ) from None
    with client:
        if not client.nthreads():
            raise DataError(
                f"The scheduler at {scheduler} has no workers. "
                f"Start one with `dask worker {scheduler}`."
            )
        try:
            yield _Cluster(client, scheduler)
        except (KilledWorker, OSError, CancelledError) as error:
            raise DataError(
                f"The cluster at {scheduler} lost the work ({type(error).__name__}). Check that "
                "its scheduler and workers are running and have enough memory, then run again."
            ) from None
