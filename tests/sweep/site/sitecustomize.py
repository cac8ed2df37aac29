"""Loaded by the processes that these tests start: it logs each computation, stages faults, and keeps to loopback."""

import json
import os
import signal
import sys
import time
from pathlib import Path


def _log(name, line):
    with (Path(os.environ["SWEEP_STAGE"]) / name).open("a") as stream:
        stream.write(f"{line}\n")


def _loopback_only(event, args):
    if event in ("socket.connect", "socket.bind", "socket.sendto") and isinstance(args[1], tuple):
        _log("hosts", args[1][0])
        if args[1][0] != "127.0.0.1":
            raise PermissionError(f"these tests keep to 127.0.0.1, not {args[1]}")


def _stage_faults():
    from fslverify.problem import Problem

    certify = Problem.certify

    def staged(problem, *args, **options):
        faults = json.loads((Path(os.environ["SWEEP_STAGE"]) / "faults").read_text())
        _log("calls", f"{problem.alpha} {os.getpid()} {os.environ['FSLVERIFY_THREADS']}")
        match faults.get(str(problem.alpha)):
            case "die":
                os.kill(os.getpid(), signal.SIGKILL)
            case "exit":
                os._exit(7)
            case "kill the Dask worker":
                os.kill(os.getppid(), signal.SIGKILL)
                time.sleep(120)
            case "hang":
                time.sleep(120)
            case "bug":
                raise ZeroDivisionError("staged")
            case "memory":
                raise MemoryError
            case "chatter":
                print("a library's remark", flush=True)
        return certify(problem, *args, **options)

    Problem.certify = staged


if __name__ == "sitecustomize" and "SWEEP_STAGE" in os.environ:
    sys.addaudithook(_loopback_only)
    if "fslverify.sweep.worker" in sys.orig_argv:
        _stage_faults()
