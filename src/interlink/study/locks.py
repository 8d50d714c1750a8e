"""Let one run at a time write a study, and let a killed run resume.

Snakemake's locks are plain files. They outlive a killed process, and any run that ends in the same folder
removes them all. So each run also holds locks of the operating system's, which last as long as it does.
"""

import fcntl
import os
import socket
from contextlib import suppress
from pathlib import Path

from interlink.errors import InterlinkError

_STATE = Path(".snakemake")


def lock_study(results: Path) -> None:
    """Keep the folder `results` for this process until it ends, or refuse if another run has it."""
    results.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(results / ".lock", os.O_RDWR | os.O_CREAT, 0o666)  # stays open
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        holder = os.read(descriptor, 1024).decode(errors="replace") or "another process"
        os.close(descriptor)
        raise InterlinkError(
            f"{results} cannot be locked: {holder} is running this study. "
            "Wait for it to end, stop it, or give this study another name."
        ) from None
    except OSError:
        return  # a file system without locks is left to Snakemake
    os.ftruncate(descriptor, 0)
    os.write(descriptor, f"process {os.getpid()} on {socket.gethostname()}".encode())


def clear_stale_locks(results: Path) -> None:
    """Remove Snakemake's locks on `results` if the run that took them, on this machine, is gone."""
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
