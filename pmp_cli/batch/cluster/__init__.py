"""Workers of a Dask cluster."""

from pmp_cli.batch.cluster.client import stream_from_cluster

__all__ = ["stream_from_cluster"]
