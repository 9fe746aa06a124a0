"""A formula evaluated on lanes a whole layer of gates at a time, in few calls to NumPy."""

from typing import TYPE_CHECKING, Any

from .formula import Formula

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Layers:
    """The variables of the formula are rows of the matrix that `evaluate` is given."""

    def __init__(self, formula: Formula[int]) -> None:
        import numpy as np

        first = len(formula.variables) + 1
        depths = [0] * first
        layers: dict[int, list[int]] = {}
        for gate, operands in enumerate(formula.gates, start=first):
            depths.append(1 + max(depths[operand >> 1] for operand in operands))
            layers.setdefault(depths[gate], []).append(gate)

        # The row of each literal. A layer's values lie together, followed by their negations.
        row = np.zeros(2 * len(depths), np.intp)
        row[: 2 * first] = np.arange(2 * first).reshape(2, first).T.ravel()
        self._layers: list[list[NDArray[Any]]] = []
        self._height = 2 * first
        for _, gates in sorted(layers.items()):
            # Widest first, so that the gates with a k-th operand are a prefix of the layer.
            gates.sort(key=lambda gate: -len(formula.gates[gate - first]))
            reads = [formula.gates[gate - first] for gate in gates]
            self._layers.append(
                [row[[each[k] for each in reads if k < len(each)]] for k in range(len(reads[0]))]
            )
            for sign in (0, 1):
                row[2 * np.array(gates) + sign] = self._height + np.arange(len(gates))
                self._height += len(gates)
        self._variables = np.array(formula.variables, np.intp)
        self._roots = row[list(formula.roots)]

    def evaluate(self, inputs: "NDArray[Any]") -> "NDArray[Any]":
        """A row for each root, bit by bit."""
        import numpy as np

        values = np.empty((self._height, inputs.shape[1]), inputs.dtype)
        size = len(self._variables) + 1
        values[0], values[1:size] = 0, inputs[self._variables]
        np.invert(values[:size], out=values[size : 2 * size])
        end = 2 * size
        for first, *others in self._layers:
            size = len(first)
            layer = values.take(first, axis=0)
            for operands in others:
                layer[: len(operands)] &= values.take(operands, axis=0)
            values[end : end + size] = layer
            np.invert(layer, out=values[end + size : end + 2 * size])
            end += 2 * size
        return values.take(self._roots, axis=0)
