"""What a low layer offers but a higher one does. The package's top level fills these in."""

from collections.abc import Callable
from typing import Any

plot_result: Callable[..., Any]
accounts_of: Callable[..., Any]
