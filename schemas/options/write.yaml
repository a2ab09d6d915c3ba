# The options of writing a study.
output_format:
  type: string
  enum: [w4m, xlsx, parquet, metaboanalyst, h5ad]
  default: w4m
  advanced: true
  title: Output format
  description: >-
    Three W4M tables, one workbook, Parquet tables, or a CSV for MetaboAnalyst. The shell and Python
    can also write AnnData's h5ad.
safe_names:
  type: boolean
  default: false
  advanced: true
  title: Make names safe for R
  description: >-
    Rewrite ids as R's make.names does, and replace quotes and # in the metadata, which W4M's
    tools misread. The original ids are kept in a column.
