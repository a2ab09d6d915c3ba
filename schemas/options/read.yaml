# The options of reading a study.
file_format:
  type: string
  default: null
  advanced: true
  title: File format
  description: >-
    Recognised by content unless given: table, mzmine, msdial, xcms, progenesis,
    compound-discoverer, skyline, elmaven, openms, serrf, mztab-m, mwtab, maf, or a plugin's.
layout:
  type: string
  enum: [features-in-rows, samples-in-rows]
  default: null
  advanced: true
  title: Layout of a plain table
  description: Which way up the table is, if its ids and headings do not show it.
sheet:
  type: string
  default: null
  advanced: true
  title: Sheet of a workbook
  description: The name or number of the sheet that holds the peak table.
quantity:
  type: string
  default: null
  advanced: true
  title: Quantity to read
  description: >-
    Where an export holds several, such as area and height. The choices are printed on reading.
decimal:
  type: string
  enum: [point, comma]
  default: null
  advanced: true
  title: Decimal mark
  description: Needed only if every number could be read both ways, as 1,234 can.
encoding:
  type: string
  default: null
  advanced: true
  title: Text encoding
  description: For text that is not Unicode, such as cp1250 or shift_jis. Otherwise cp1252.
