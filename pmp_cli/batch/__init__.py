"""Run many tasks, in local processes or on a Dask cluster, behind one interface."""

from pmp_cli.batch.messages import Emit, Finished, WorkerLost
from pmp_cli.batch.tasks import run_tasks, stream_tasks

__all__ = ["Emit", "Finished", "WorkerLost", "run_tasks", "stream_tasks"]
