"""A process and all that it starts, as one thing to kill: a process group on POSIX, a job object on Windows."""

import contextlib
import os
import signal
import sys

if sys.platform == "win32":
    import ctypes
    import subprocess
    from ctypes.wintypes import HANDLE

    CREATION_FLAGS = subprocess.CREATE_NEW_PROCESS_GROUP
    _SET_QUOTA_AND_TERMINATE = 0x0101
    _kernel = ctypes.WinDLL("kernel32")
    _kernel.CreateJobObjectW.restype = HANDLE
    _kernel.OpenProcess.restype = HANDLE

    class ProcessGroup:
        def __init__(self, pid: int) -> None:
            self._job = HANDLE(_kernel.CreateJobObjectW(None, None))
            process = HANDLE(_kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, pid))
            _kernel.AssignProcessToJobObject(self._job, process)
            _kernel.CloseHandle(process)

        def terminate(self) -> None:
            """Windows has no polite signal that reaches a program without a console."""

        def kill(self) -> None:
            job, self._job = self._job, HANDLE()
            if job:
                _kernel.TerminateJobObject(job, 1)
                _kernel.CloseHandle(job)

else:
    CREATION_FLAGS = 0

    class ProcessGroup:
        def __init__(self, pid: int) -> None:
            self._id = pid

        def terminate(self) -> None:
            self._signal(signal.SIGTERM)

        def kill(self) -> None:
            self._signal(signal.SIGKILL)

        def _signal(self, number: int) -> None:
            # macOS answers EPERM for a group that has only zombies left.
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._id, number)
