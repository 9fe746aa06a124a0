"""Lanes: the bits of a wide integer, so that one operation works on thousands of cases at once."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Up to this size, a matrix with a byte for each lane is the quicker way to fill lanes.
_MOST_FLAGS = 1 << 18
_FEWEST_FOR_NUMPY = 30


def as_bits(positions: Iterable[int]) -> int:
    """The inverse of `set_bits`."""
    return sum(1 << position for position in set(positions))


def set_bits(lanes: int) -> Iterator[int]:
    """The positions of the ones, ascending."""
    digits = bin(lanes)[:1:-1]
    position = digits.find("1")
    while position >= 0:
        yield position
        position = digits.find("1", position + 1)


def to_bytes(rows: Sequence[int], width: int) -> "NDArray[Any]":
    """A matrix with one row per integer, and eight lanes to a byte."""
    import numpy as np

    size = (width + 7) // 8
    data = b"".join([row.to_bytes(size, "little") for row in rows])
    return np.frombuffer(data, np.uint8).reshape(len(rows), size)


def to_flags(rows: Sequence[int], width: int) -> "NDArray[Any]":
    """A matrix of Booleans with one row per integer, and one column per lane."""
    import numpy as np

    return np.unpackbits(to_bytes(rows, width), axis=1, count=width, bitorder="little").view(bool)


def from_flags(flags: "NDArray[Any]") -> int:
    import numpy as np

    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def from_flag_rows(flags: "NDArray[Any]") -> list[int]:
    """The inverse of `to_flags`."""
    import numpy as np

    packed = np.packbits(np.ascontiguousarray(flags), axis=1, bitorder="little")
    data, (rows, size) = packed.tobytes(), packed.shape
    return [int.from_bytes(data[row * size : (row + 1) * size], "little") for row in range(rows)]


def membership(sets: "NDArray[Any]", universe: int) -> list[int]:
    """For each number below `universe`, the lanes whose row of `sets` holds it."""
    import numpy as np

    width = len(sets)
    if width < _FEWEST_FOR_NUMPY + universe // 4:
        lanes = [0] * universe
        for lane, row in enumerate(sets.tolist()):
            for index in row:
                lanes[index] |= 1 << lane
        return lanes
    if universe * width <= _MOST_FLAGS:
        flags = np.zeros((universe, width), bool)
        flags[sets.T, np.arange(width)] = True
        return from_flag_rows(flags)
    size = (width + 7) // 8
    matrix = np.zeros(universe * size, np.uint8)
    # Lanes eight apart never share a byte, so each pass can use plain fancy indexing.
    for bit in range(min(8, width)):
        rows = sets[bit::8]
        matrix[rows.astype(np.intp) * size + np.arange(len(rows))[:, None]] |= 1 << bit
    data = matrix.tobytes()
    used = np.bincount(sets.ravel(), minlength=universe).tolist()
    return [
        int.from_bytes(data[index * size : (index + 1) * size], "little") if count else 0
        for index, count in enumerate(used)
    ]


def ones_of(rows: Sequence[int], width: int) -> "tuple[NDArray[Any], NDArray[Any]]":
    """The row and the lane of every one."""
    import numpy as np

    filled = np.array([index for index, row in enumerate(rows) if row], np.intp)
    matrix = to_bytes([row for row in rows if row], width)
    flat = matrix.ravel()
    places = np.flatnonzero(flat != 0)
    bits = np.flatnonzero(np.unpackbits(flat[places], bitorder="little").view(bool))
    row, byte = np.divmod(places[bits >> 3], matrix.shape[1])
    return filled[row], byte * 8 + (bits & 7)


def to_words(flags: "NDArray[Any]") -> "NDArray[Any]":
    """A matrix of Booleans with 64 columns to a word, padded with zeros."""
    import numpy as np

    packed = np.packbits(flags, axis=1, bitorder="little")
    words = np.zeros((len(flags), -(-flags.shape[1] // 64)), np.uint64)
    words.view(np.uint8)[:, : packed.shape[1]] = packed
    return words


def from_words(words: "NDArray[Any]", width: int) -> "NDArray[Any]":
    import numpy as np

    return np.unpackbits(words.view(np.uint8), axis=1, count=width, bitorder="little").view(bool)
