"""A block of plain lines through Arrow's CSV parser, which is strict and rounds as Python does."""

from collections.abc import Mapping
from typing import Any

from cosviz.data.readers.source import BLOCK, File


class CompiledParser:
    """`types` names the Arrow type of each column that is wanted, out of `width`."""

    def __init__(
        self, source: File, width: int, types: Mapping[int, str], delimiter: str, quotes: bool, decimal: str
    ) -> None:
        self._arrow: Any = None
        if source.size < BLOCK or not delimiter.isascii():  # a small file is read before pyarrow is imported
            return
        try:
            import pyarrow.csv
        except ImportError:
            return
        self._arrow = pyarrow
        self.pool = pyarrow.system_memory_pool()  # the default one keeps 12 MB more
        self._options = (
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=2**26, column_names=list(map(str, range(width)))
            ),
            pyarrow.csv.ParseOptions(delimiter=delimiter, quote_char='"' if quotes else False),
            pyarrow.csv.ConvertOptions(
                column_types={str(column): name for column, name in types.items()},
                include_columns=list(map(str, types)),
                null_values=[] if delimiter == " " else ["", "NA", "NULL", "null", "\\N"],
                decimal_point=decimal,
                check_utf8=False,
            ),
        )

    def parse(self, block: str) -> Any:
        """The wanted columns as a record batch. None where the careful way must read or explain the lines."""
        if self._arrow is None:
            return None
        try:
            text = self._arrow.BufferReader(block.encode())
            table = self._arrow.csv.read_csv(text, *self._options, self.pool)
        except ValueError:
            return None
        return table.combine_chunks(self.pool).to_batches()[0] if table.num_rows else None
