# The options of writing a study.
output_format:
  type: string
  enum: [w4m, xlsx, parquet, metaboanalyst, h5ad]
  default: w4m
  advanced: true
  title: Output format
  description: >-
    The three tables of W4M (Workflow4Metabolomics), one workbook, Parquet tables, or a CSV for
    MetaboAnalyst. The shell and Python can also write AnnData's h5ad.
safe_names:
  type: boolean
  default: false
  advanced: true
  title: Make names safe for R
  description: >-
    W4M's tools are written in R, and misread some names. This rewrites ids as R's make.names does,
    and replaces quotes and # in the metadata. The original ids are kept in a column.
