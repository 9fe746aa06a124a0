"""Every reference model, with a goal on an output node: nodes and edges, up to two actions.

The guarantee is the argument: "steady" by default.
"""

import sys
import time
import warnings

from harness import SHARED, print_header, print_row, require_shared

import colomoto_algctl as algctl


def output_node(model: algctl.Model) -> str:
    """The last regulated node that regulates nothing, or else the one that regulates least."""
    readers = dict.fromkeys(reversed(model.nodes), 0)
    for source, _ in model.edges:
        readers[source] += 1
    return min(readers, key=lambda node: (not model.regulators[node], readers[node]))


def main(guarantee: str = "steady") -> None:
    require_shared()
    warnings.simplefilter("ignore", algctl.AlgctlWarning)
    rows = []
    paths = sorted(SHARED.glob("models/*/*"))
    for path in paths:
        start = time.perf_counter()
        try:
            model = algctl.load(path)
        except algctl.AlgctlError as error:
            print(f"Refused: {str(error).removeprefix(f'{path.parent}/')}")
            continue
        loaded, node = time.perf_counter(), output_node(model)
        options = {"actions": "both", "exclude": [node], "max_size": 2, "guarantee": guarantee}
        goals = (algctl.Avoid({node: 0}), algctl.Ensure({node: 0}))
        found = [len(algctl.find_controls(model, goal, **options)) for goal in goals]
        searched = time.perf_counter()
        rows.append((searched - start, path.name, len(model.nodes), sum(found), loaded - start))
    print(f"{len(rows)} of {len(paths)} models searched in {sum(row[0] for row in rows):.1f} s.")
    print_header("Model", "Nodes", "Controls", "Loading (s)", "Both searches (s)")
    for total, name, nodes, controls, loading in sorted(rows, reverse=True)[:5]:
        print_row(name, nodes, controls, f"{loading:.2f}", f"{total - loading:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
