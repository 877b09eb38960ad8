"""Calls that Ctrl-C can stop, and that can call back into Python.

Python handles a signal only between its own instructions, so a long call runs
on a helper thread while the caller waits. Callbacks are handed back to the
caller's thread, where the user's solver expects to be, and from where its
exception can simply be raised.
"""

import contextlib
import ctypes
import queue
import threading
from concurrent import futures
from concurrent.futures import Future
from typing import Any, Callable

from numpy.typing import ArrayLike

from . import _library as c
from ._library import Complexes, Reals, check, library
from ._warnings import Diagnostic

LONG = 2e8
"""Modes times values: less work takes under a tenth of a second or so."""

_Request = tuple[Callable[[], None], "Future[bool]"]


class LongCall:
    """One call of a function of the library."""

    def __init__(self) -> None:
        self._stop = c.create(self, library.qnmfast_stop_create)
        self._requests: queue.SimpleQueue[_Request | None] = (
            queue.SimpleQueue())
        self._outcome: Future[list[Diagnostic]] = Future()
        self._abandoned = threading.Event()

    def on_caller(self, work: Callable[[], None]) -> bool:
        """From the helper: has the caller do some work. False if it failed."""
        done: Future[bool] = Future()
        self._requests.put((work, done))
        while not self._abandoned.is_set():
            with contextlib.suppress(futures.TimeoutError):
                return done.result(timeout=0.05)
        return False

    def run(self, function: Any, *arguments: object) -> None:
        helper = threading.Thread(
            target=self._call, args=(function, arguments), daemon=True)
        try:
            helper.start()
            self._serve()
        except BaseException:
            library.qnmfast_stop_request(self._stop)
            self._abandoned.set()
            _outlast(helper)
            raise
        self.warn()

    def warn(self) -> None:
        """Gives the warnings of a call that has ended, or raises its error."""
        c.warn(self._outcome.result())

    def _serve(self) -> None:
        while True:
            # A signal may reach another thread, and would not end a wait.
            try:
                request = self._requests.get(timeout=0.05)
            except queue.Empty:
                continue
            if request is None:
                return
            work, done = request
            work()
            done.set_result(True)

    def _call(self, function: Any, arguments: tuple[object, ...]) -> None:
        try:
            check(library.qnmfast_stop_watch(self._stop))
            check(function(*arguments))
            self._outcome.set_result(c.last_warnings())
        except Exception as error:
            self._outcome.set_exception(error)
        self._requests.put(None)


def point_callback(call: LongCall, solver: Callable[[Reals], ArrayLike],
                   parameters: int, ports: int,
                   keep: Callable[[Reals, Complexes], None] | None = None
                   ) -> Any:
    """A solver of rows of parameters and a frequency, as C calls it."""
    def solve(address: int, count: int, destination: int) -> None:
        points = c.read_only(
            address, count * (parameters + 1), float).reshape(count, -1)
        s = c.complexes(solver(points.copy()))
        shape = (count, ports, ports)
        if s.shape != shape and (ports, s.shape) != (1, (count,)):
            raise ValueError(
                f"The solver gave the shape {s.shape}, not {shape}.")
        if keep:
            keep(points, s.reshape(shape).copy())
        ctypes.memmove(destination, c.address(s), s.nbytes)

    def callback(context: int, points: int, count: int, s: int) -> int:
        return not call.on_caller(lambda: solve(points, count, s))

    return c.Callback(callback)


def _outlast(helper: threading.Thread) -> None:
    """The call still uses the caller's arrays, so it has to end first."""
    while helper.is_alive():
        with contextlib.suppress(KeyboardInterrupt):
            helper.join(timeout=0.05)


def run(work: float, function: Any, *arguments: object) -> None:
    """A call with no warnings. A short one spares itself the thread."""
    if work < LONG:
        check(function(*arguments))
    else:
        LongCall().run(function, *arguments)


def text(function: Any, *arguments: object) -> str:
    """A long call that gives a text, which belongs to the helper thread."""
    texts = []

    def fetch() -> Any:
        lent = ctypes.c_char_p()
        code = function(*arguments, ctypes.byref(lent))
        texts.append(lent.value or b"")
        return code

    LongCall().run(fetch)
    return texts[0].decode()


def create(owner: object, function: Any, *arguments: object,
           call: LongCall | None = None) -> ctypes.c_void_p:
    """A long call that gives a handle, which is freed with its owner."""
    handle = c.own(owner, ctypes.c_void_p())
    (call or LongCall()).run(function, *arguments, ctypes.byref(handle))
    return handle
