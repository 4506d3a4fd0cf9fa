"""A process and all that it starts, as one thing to kill: a process group on POSIX, a job object on Windows.

Either is killed when this process ends, even if it ends with no chance to clean up.
"""

import sys

if sys.platform == "win32":
    import ctypes
    import subprocess
    from ctypes.wintypes import DWORD, HANDLE

    _SUSPENDED = 0x4
    _SET_QUOTA_TERMINATE_AND_RESUME = 0x0901
    _EXTENDED_LIMITS, _KILL_ON_CLOSE = 9, 0x2000
    # A program waits until it is in its job, or what it starts at once would be outside.
    CREATION_FLAGS = subprocess.CREATE_NEW_PROCESS_GROUP | _SUSPENDED
    _kernel, _native = ctypes.WinDLL("kernel32"), ctypes.WinDLL("ntdll")
    _kernel.CreateJobObjectW.restype = HANDLE
    _kernel.OpenProcess.restype = HANDLE

    class _Limits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION."""

        _fields_ = (
            ("times", ctypes.c_int64 * 2),
            ("flags", DWORD),
            ("working_set", ctypes.c_size_t * 2),
            ("processes", DWORD),
            ("affinity", ctypes.c_size_t),
            ("priorities", DWORD * 2),
            ("transfers", ctypes.c_uint64 * 6),
            ("memory", ctypes.c_size_t * 4),
        )

    class ProcessGroup:
        def __init__(self, pid: int) -> None:
            self._job = HANDLE(_kernel.CreateJobObjectW(None, None))
            limits = _Limits(flags=_KILL_ON_CLOSE)
            _kernel.SetInformationJobObject(self._job, _EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits))
            process = HANDLE(_kernel.OpenProcess(_SET_QUOTA_TERMINATE_AND_RESUME, False, pid))
            _kernel.AssignProcessToJobObject(self._job, process)
            _native.NtResumeProcess(process)
            _kernel.CloseHandle(process)

        def terminate(self) -> None:
            """Windows has no polite signal that reaches a program without a console."""

        def kill(self) -> None:
            job, self._job = self._job, HANDLE()
            if job:
                _kernel.TerminateJobObject(job, 1)
                _kernel.CloseHandle(job)

else:
    import atexit
    import contextlib
    import os
    import signal
    import subprocess
    from functools import cache

    from conformance.adapters.processes import watchdog

    CREATION_FLAGS = 0

    class ProcessGroup:
        def __init__(self, pid: int) -> None:
            self._id = pid
            _tell_watchdog(b"+%d\n" % pid)

        def terminate(self) -> None:
            self._signal(signal.SIGTERM)

        def kill(self) -> None:
            self._signal(signal.SIGKILL)
            _tell_watchdog(b"-%d\n" % self._id)

        def _signal(self, number: int) -> None:
            # macOS answers EPERM for a group that has only zombies left.
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._id, number)

    def _tell_watchdog(line: bytes) -> None:
        """It is a last resort, so a run goes on without it."""
        with contextlib.suppress(OSError):
            pipe = _watchdog().stdin
            if pipe and not pipe.closed:
                pipe.write(line)

    @cache
    def _watchdog() -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            [sys.executable, "-I", "-S", watchdog.__file__],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

        @atexit.register
        def dismiss() -> None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=1)

        return process
