"""The system calls that a worker may make. All others fail with "Operation not permitted".

Landlock guards the content of files. This list closes what it leaves open: sockets of every
kind, new processes, signals, other processes' limits, files' modes and times, and kernel objects
that would outlive the worker.
"""

import ctypes
import errno
import functools
import struct
import tempfile

ALLOWED = """
    read readv pread64 preadv write writev pwrite64 pwritev lseek sendfile copy_file_range
    open openat creat close close_range dup dup2 dup3 pipe pipe2 flock fsync fdatasync ftruncate
    stat lstat fstat newfstatat statx statfs fstatfs access faccessat faccessat2 fadvise64
    readlink readlinkat getdents getdents64 getcwd chdir fchdir umask
    mkdir mkdirat rmdir unlink unlinkat rename renameat renameat2
    brk mmap munmap mremap mprotect madvise msync mincore mbind get_mempolicy membarrier
    futex set_robust_list set_tid_address rseq arch_prctl sched_yield sched_getaffinity getcpu
    rt_sigaction rt_sigprocmask rt_sigreturn rt_sigtimedwait rt_sigsuspend sigaltstack
    alarm setitimer getitimer pause nanosleep clock_nanosleep restart_syscall
    time times gettimeofday clock_gettime clock_getres getrusage getrlimit sysinfo uname getrandom
    getpid getppid gettid getuid geteuid getgid getegid getgroups getpgrp getpriority
    poll ppoll select pselect6 epoll_create1 epoll_ctl epoll_wait epoll_pwait eventfd2
    socketpair recvfrom getsockname getsockopt shutdown wait4 exit exit_group
"""
CLONE_THREAD = 0x10000
FILE_CONTROLS = (0, 1, 2, 3, 4, 5, 6, 7, 1030)  # flags, locks and copies; not F_SETOWN
DEVICE_CONTROLS = (0x5401, 0x5413, 0x541B, 0x5421, 0x5450, 0x5451)  # isatty, blocking, inheriting
PR_SET_SECCOMP, FILTER_MODE = 22, 2


@functools.cache
def program() -> bytes | None:
    """The compiled filter, or None where libseccomp is missing."""
    try:
        import pyseccomp as seccomp
    except (ImportError, RuntimeError, OSError):
        return None
    rules = seccomp.SyscallFilter(seccomp.ERRNO(errno.EPERM))

    def allow(call: str, *conditions: object, action: int = seccomp.ALLOW) -> None:
        if seccomp.resolve_syscall(seccomp.Arch.NATIVE, call) >= 0:
            rules.add_rule(action, call, *conditions)

    for call in ALLOWED.split():
        allow(call)
    allow("clone", seccomp.Arg(0, seccomp.MASKED_EQ, CLONE_THREAD, CLONE_THREAD))
    allow("clone3", action=seccomp.ERRNO(errno.ENOSYS))  # libc then falls back on clone
    allow("prlimit64", seccomp.Arg(0, seccomp.EQ, 0), seccomp.Arg(2, seccomp.EQ, 0))  # to read
    allow("sendto", seccomp.Arg(4, seccomp.EQ, 0))  # within a socketpair, as asyncio does
    for control in FILE_CONTROLS:
        allow("fcntl", seccomp.Arg(1, seccomp.EQ, control))
    for control in DEVICE_CONTROLS:
        allow("ioctl", seccomp.Arg(1, seccomp.EQ, control))
    with tempfile.TemporaryFile() as file:
        rules.export_bpf(file)
        file.seek(0)
        return file.read()


def restrict(libc: ctypes.CDLL) -> bool:
    """Apply the filter to this process, for good. Returns whether that was possible."""
    if (code := program()) is None:
        return False
    buffer = ctypes.create_string_buffer(code, len(code))
    description = struct.pack("HP", len(code) // 8, ctypes.addressof(buffer))
    return libc.prctl(PR_SET_SECCOMP, ctypes.c_ulong(FILTER_MODE), description, 0, 0) == 0
