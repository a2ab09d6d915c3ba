# The options of reading a study.
file_format:
  type: string
  default: null
  advanced: true
  title: File format
  description: >-
    The format is recognised from the file's content, unless you give one of table, mzmine, msdial,
    xcms, progenesis, compound-discoverer, skyline, long, masshunter, targetlynx, xcalibur,
    metabolon, biocrates, nightingale, lipidsearch, lipidview, metaboscape, asari, elmaven, openms,
    serrf, mztab-m, mwtab, maf, or a format that a plugin adds.
layout:
  type: string
  enum: [features-in-rows, samples-in-rows]
  default: null
  advanced: true
  title: Layout of a plain table
  description: Whether the rows are features or samples, if the ids and headings do not show it.
header_row:
  type: integer
  minimum: 1
  default: null
  advanced: true
  since: "0.2.0"
  title: Header row of a plain table
  description: >-
    The number of the row with the headings, as a spreadsheet shows it.
id_column:
  type: string
  default: null
  advanced: true
  since: "0.2.0"
  title: Id column of a plain table
  description: >-
    The name, number or letter of the column that names the rows.
value_columns:
  type: array
  default: null
  advanced: true
  since: "0.2.0"
  title: Columns of values in a plain table
  description: >-
    The columns that hold intensities, as names, numbers, ranges such as F:AZ, or patterns such as
    Area*. The other columns are kept as descriptors (metadata).
descriptor_columns:
  type: array
  default: null
  advanced: true
  since: "0.2.0"
  title: Columns of descriptors in a plain table
  description: >-
    Columns that are not intensities, such as a weight or a score, by name, number, range or
    pattern.
value_rows:
  type: array
  default: null
  advanced: true
  since: "0.2.0"
  title: Rows of values in a plain table
  description: >-
    The rows that hold intensities, as ids, row numbers, ranges such as 5:40, or patterns. Other
    rows of numbers are left out.
descriptor_rows:
  type: array
  default: null
  advanced: true
  since: "0.2.0"
  title: Rows of descriptors in a plain table
  description: >-
    Rows under the header that are not intensities, such as a weight or a limit, by id, number,
    range or pattern.
injection_column:
  type: array
  default: null
  advanced: true
  since: "0.2.0"
  title: Column of injections in a long table
  description: >-
    A long table has a row for each injection and compound. Give the heading of the column that
    names the injections, if it is not a usual one. Several columns are joined into one name.
feature_column:
  type: array
  default: null
  advanced: true
  since: "0.2.0"
  title: Column of compounds in a long table
  description: >-
    The heading of the column that names the compounds in a long table. Further columns, such as an
    adduct, tell apart the features of one compound.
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
    Which quantity to read if an export holds several, such as area and height. The choices are
    listed when the file is read.
missing_word:
  type: array
  default: null
  advanced: true
  since: "0.2.0"
  title: Further words for a missing value
  description: >-
    Text or a code, such as -999, that stands in a cell with no measurement. NA, n.d., No Peak,
    BLQ and the like are already known.
too_high_word:
  type: array
  default: null
  advanced: true
  since: "0.2.0"
  title: Further words for a value above the upper limit
  description: >-
    A cell with this text is read as a missing value, and its injection is listed in the feature
    column aboveLimit. ULOQ, saturated and the like are already known.
decimal:
  type: string
  enum: [point, comma]
  default: null
  advanced: true
  title: Decimal mark
  description: This is needed only if every number could be read both ways, as 1,234 can.
encoding:
  type: string
  default: null
  advanced: true
  title: Text encoding
  description: >-
    The encoding of a text file that is not Unicode, such as cp1250 or shift_jis. Without this, such
    a file is read as cp1252.
