# The options of `peaknorm compare`, in the form of manifest parameters. It also takes a study, the
# shared options, and --out-ranking, --out-findings, --out-verdict, --out-report-html and
# --out-report-pdf.
candidates:
  type: array
  default: null
  title: Methods to compare
  description: >-
    A method's id, or a chain of ids joined by +. Without this, every method and sensible chain
    that the study allows.
skip:
  type: array
  default: null
  advanced: true
  title: Methods to leave out
  description: A method's id. Chains that hold it are left out too.
not_biology:
  type: array
  format: sample-column
  default: null
  advanced: true
  since: "0.2.0"
  title: Columns that are not biology
  description: >-
    Technical columns of the sample table. Any other column that follows the batches or the run
    order may be taken for biology, and protected.
