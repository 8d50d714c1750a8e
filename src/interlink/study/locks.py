"""Tell the lock of a killed run from that of a running one.

Snakemake's locks are plain files, which outlive a killed process. So each run also holds a lock of the
operating system's, which does not.
"""

import fcntl
import os
import socket
from contextlib import suppress
from pathlib import Path

_STATE = Path(".snakemake")


def clear_stale_locks(results: Path) -> None:
    """Remove Snakemake's locks on a study's folder if the run that took them, on this machine, is gone."""
    # A folder that cannot be written, or a file system without locks, is left to Snakemake.
    with suppress(OSError):
        marker = _STATE / "interlink" / f"{results.name}.lock"
        marker.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(marker, os.O_RDWR | os.O_CREAT, 0o666)  # stays open until this process ends
        with suppress(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            _take_over(descriptor, results)
        fcntl.flock(descriptor, fcntl.LOCK_SH)


def _take_over(descriptor: int, results: Path) -> None:
    prefix = os.fsencode(results) + b"/"
    locks = [path for path in _STATE.glob("locks/*.lock") if prefix in path.read_bytes()]
    host = socket.gethostname().encode()
    if locks and os.read(descriptor, 1024) != host:
        return  # a cluster's file system may not show that a run on another machine is alive
    for path in locks:
        path.unlink()
    os.ftruncate(descriptor, 0)
    os.pwrite(descriptor, host, 0)
