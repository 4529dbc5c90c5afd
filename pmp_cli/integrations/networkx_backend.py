"""The backend behind `networkx.greedy_color(graph, backend="pmp")`.

Every `import networkx` loads this module for `backend_info`, so it imports the rest of pmp only on first use.
"""

from collections.abc import Hashable
from typing import Any


def backend_info() -> dict[str, Any]:
    """What NetworkX adds to its own documentation."""
    return {
        "backend_name": "pmp",
        "project": "pmp",
        "package": "pmp_cli",
        "short_summary": "Colors graphs with as few colors as it can find.",
        "functions": {
            "greedy_color": {
                "additional_docs": "Searches for the fewest colors. A named strategy has no effect.",
                "additional_parameters": {
                    "colors : int, optional": "Use at most this many, or return None.",
                    "seed : int, optional": "Seed of the random choices.",
                    "timeout : float, optional": "Seconds after which the best coloring so far is returned.",
                },
            }
        },
    }


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """A strategy that the caller has written is not ours to drop."""
    strategy = args[1] if len(args) > 1 else kwargs.get("strategy")
    return "pmp cannot follow a strategy of your own" if callable(strategy) else True


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> str:
    return "pmp takes far longer than a greedy coloring, so it runs only with backend='pmp'"


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
    """pmp reads the graph itself."""
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def greedy_color(
    G: Any, strategy: Any = None, interchange: bool = False, **options: Any
) -> dict[Hashable, int] | None:
    """`strategy` and `interchange` steer NetworkX's own search, so they have no effect here."""
    from pmp_cli.integrations.coloring import color

    # Or the next call would warn of a stale copy, although there is none.
    (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop("pmp", None)
    return color(G, **options)
