"""A figure that is measured in several rounds, and printed as their median and range."""
import statistics
import time
from typing import Callable, Sequence

THREADS = 2


def seconds_of(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def ratios(over: Sequence[float], under: Sequence[float]) -> list[float]:
    """This pairs the rounds in order, since a busy spell of the machine falls on both sides of one round."""
    return [a / b for a, b in zip(over, under)]


def spread(rounds: Sequence[float], form: str = ".2f", unit: str = "") -> str:
    """Such as 1.52x (1.48-1.60)."""
    return f"{statistics.median(rounds):{form}}{unit} ({min(rounds):{form}}-{max(rounds):{form}})"


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_head(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    print_row(*columns)
    print("|---|" + "--:|" * (len(columns) - 1))
