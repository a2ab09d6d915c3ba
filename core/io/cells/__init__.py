"""Open text, a workbook or Parquet as a Sheet: a grid of cells with no meaning yet."""
