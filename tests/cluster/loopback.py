"""A real one-node Slurm on the loopback address, which leaves nothing behind."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

# A job step drops SLURM_CONF, so the file has to be Slurm's default one.
CONFIG = Path("/etc/slurm/slurm.conf")
OTHER_CONFIGS = ("/etc/slurm-llnl/slurm.conf", "/usr/local/etc/slurm.conf", "/run/slurm/conf/slurm.conf")
PROGRAMS = ("munged", "mungekey", "slurmctld", "slurmd", "sbatch", "srun", "squeue", "scancel", "sinfo")
SETTINGS = """\
ClusterName=interlink
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MpiDefault=none
MinJobAge=3600
KillWait=5
ReturnToService=2
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=test Nodes=ALL Default=YES State=UP
"""


def refusal():
    """Why no test cluster may start here, or None."""
    variables = [name for name in ("SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_JOB_ID") if name in os.environ]
    existing = [*variables, *(str(path) for path in (CONFIG, *OTHER_CONFIGS) if os.path.lexists(path))]
    if existing:
        return f"This machine has a Slurm configuration ({existing[0]}), which the test will not touch."
    if os.geteuid() != 0:
        return "The test starts Slurm's daemons, so it must run as root."
    if missing := [name for name in PROGRAMS if not shutil.which(name)]:
        return f"{missing[0]} is missing: apt-get install slurmctld slurmd slurm-client munge"
    return None


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60, check=True).stdout.strip()


def wait_for(condition, what, seconds=300):
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.1)
    return answer


@contextmanager
def running(command, log, **options):
    """A process that is stopped on leaving the block."""
    with log.open("wb") as file:
        process = subprocess.Popen(command, stdout=file, stderr=subprocess.STDOUT, **options)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
        print(f"--- {log.name}\n{log.read_text(errors='replace')[-5000:]}")  # shown if the test fails


@contextmanager
def loopback_slurm():
    """Start munge and Slurm with a key, ports and folders of their own."""
    if reason := refusal():
        raise RuntimeError(reason)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        folder.chmod(0o755)
        host = socket.gethostname().split(".")[0]
        controller_port, node_port = _free_ports()
        with CONFIG.open("x") as file:
            stack.callback(CONFIG.unlink)
            file.write(
                SETTINGS.format(
                    host=host, folder=folder, controller_port=controller_port, node_port=node_port
                )
            )
        ask("mungekey", "--create", f"--keyfile={folder}/munge.key")
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        munged = ["munged", "--foreground", f"--socket={folder}/munge.socket", *files]
        stack.enter_context(running(munged, folder / "munged.log"))
        wait_for((folder / "munge.socket").exists, "munge")
        for daemon in ("slurmctld", "slurmd"):
            stack.enter_context(running([daemon, "-D", "-c"], folder / f"{daemon}.log"))
        wait_for(lambda: ask("sinfo", "--noheader", "--format=%T") == "idle", "the node")
        stack.callback(_empty_the_queue)
        yield


def _free_ports():
    with socket.create_server(("127.0.0.1", 0)) as first, socket.create_server(("127.0.0.1", 0)) as second:
        return first.getsockname()[1], second.getsockname()[1]


def _empty_the_queue():
    ask("scancel", "--partition=test")
    wait_for(lambda: not ask("squeue", "--noheader"), "the jobs to end")
