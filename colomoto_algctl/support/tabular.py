"""The base of results that are a list of entries, with a few sentences above them."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar, overload

from .markup import SHOWN_ROWS, html_table, text_block

Entry = TypeVar("Entry")


class Table(Sequence[Entry]):
    """A sequence that shows as a short table, and converts to a data frame."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = list(entries)

    @abstractmethod
    def _sentences(self) -> list[str]: ...

    @abstractmethod
    def _header(self) -> list[str]: ...

    @abstractmethod
    def _rows(self) -> Iterator[list[Any]]: ...

    @overload
    def __getitem__(self, index: int) -> Entry: ...
    @overload
    def __getitem__(self, index: slice) -> list[Entry]: ...
    def __getitem__(self, index: int | slice) -> Entry | list[Entry]:
        return self._entries[index]

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries)

    def to_dataframe(self) -> Any:
        """A pandas data frame with one row per entry."""
        import pandas

        return pandas.DataFrame(list(self._rows()), columns=self._header())

    def _shown(self) -> tuple[list[str], Iterator[list[Any]]]:
        """The header and the rows of displays, which may say more than CSV and pandas get."""
        return self._header(), self._rows()

    def to_text(self, most: int | None = None) -> str:
        """The sentences, and the first rows of the table; by default, all of them."""
        return text_block(self._sentences(), *self._shown(), len(self), most)

    def __repr__(self) -> str:
        return self.to_text(SHOWN_ROWS)

    def _repr_html_(self) -> str:
        return html_table(self._sentences(), *self._shown(), len(self))
