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
                "additional_docs": "Searches for the fewest colors. strategy and interchange have no effect.",
                "additional_parameters": {
                    "colors : int, optional": "Use at most this many, or return None.",
                    "seed : int, optional": "Seed of the random choices.",
                    "timeout : float, optional": "Seconds after which the best coloring so far is returned.",
                },
            }
        },
    }


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
    """NetworkX caches what this returns, and the graph itself cannot go stale."""
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def greedy_color(
    G: Any, strategy: Any = None, interchange: bool = False, **options: Any
) -> dict[Hashable, int] | None:
    """`strategy` and `interchange` steer NetworkX's own search, so they have no effect here."""
    from pmp_cli.integrations.coloring import color

    return color(G, **options)
