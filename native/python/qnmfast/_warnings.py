"""The library's warnings, by their codes and in Python's words."""

import functools
import inspect
import re
import warnings
from typing import Any, Iterable, NamedTuple

# The library names a remedy by the command line's option.
_KEYWORDS = ("harmonics", "tolerance", "accuracy", "method", "order",
             "passive", "cutoffs")
_OPTION = re.compile(
    rf"--({'|'.join(_KEYWORDS)})\b(?: (\d+|interpolation|least-squares))?")
_OTHERS = {"--direct through or --direct mirror": "Modes(direct=)",
           "--samples": "Modes.complete"}


class Diagnostic(NamedTuple):
    code: str
    message: str


class QnmFastWarning(UserWarning):
    """Something that was assumed, or a reason to doubt a result.

    code says which kind it is; the manual lists them.
    """

    code = ""

    @staticmethod
    def of(code: str) -> type["QnmFastWarning"]:
        """The category of one code, for warnings.simplefilter."""
        return _category(code)

    def __reduce__(self) -> tuple[Any, ...]:
        return _warning, (self.code, *self.args)


@functools.cache
def _category(code: str) -> type[QnmFastWarning]:
    return type("QnmFastWarning", (QnmFastWarning,), {"code": code})


def _warning(code: str, *arguments: object) -> QnmFastWarning:
    return _category(code)(*arguments)


def in_python(message: str) -> str:
    """Names keywords in place of options."""
    def keyword(match: re.Match[str]) -> str:
        name, value = match.group(1), match.group(2) or ""
        quote = '"' if value[:1].isalpha() else ""
        return f"{name}={quote}{value}{quote}"

    for option, ours in _OTHERS.items():
        message = message.replace(option, ours)
    return _OPTION.sub(keyword, message)


def _is_ours(names: dict[str, Any]) -> bool:
    """Our context managers are entered through contextlib."""
    return (names.get("__package__") == __package__
            or names.get("__name__") == "contextlib")


def emit(diagnostics: Iterable[Diagnostic]) -> None:
    """Points at the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and _is_ours(frame.f_globals):
        frame, level = frame.f_back, level + 1
    for code, message in diagnostics:
        warnings.warn(f"{in_python(message)} [{code}]", _category(code),
                      stacklevel=level)
