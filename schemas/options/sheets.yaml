# The option of reading several studies from one workbook.
sheets:
  type: array
  default: null
  title: Sheets that are each a study
  description: >-
    A sheet's name, or `all`. If only one workbook is given, all its sheets are taken.
