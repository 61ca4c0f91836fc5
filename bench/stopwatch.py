"""`stopwatch.py RESULT CPU_SECONDS COMMAND...` writes a command's exit code, seconds and peak memory.

A child's peak memory starts at its parent's, so the parent has to be as small as this.
"""

import os
import resource
import sys
import time

MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024


def main(result: str, cpu_seconds: str, *command: str) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (int(cpu_seconds), int(cpu_seconds)))
    start = time.perf_counter()
    try:
        child = os.posix_spawnp(command[0], command, os.environ)
    except OSError as error:
        sys.exit(f"cannot start {command[0]}: {error.strerror}")
    _, status, usage = os.wait4(child, 0)
    seconds = time.perf_counter() - start
    with open(result, "w") as file:
        print(os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss * MAXRSS_UNIT, file=file)


if __name__ == "__main__":
    main(*sys.argv[1:])
