# Made by `peaknorm galaxy`. Change the manifests, not this.
class: GalaxyWorkflow
label: 'peaknorm: exports to report'
doc: From the exports of two batches to one table that is fit for statistics, with a report. For a further
  batch, copy a Convert step in the editor and connect it to a new block of Merge.
inputs:
  first export:
    type: data
    doc: The peak table of the first batch.
    position:
      left: 0
      top: 0
  second export:
    type: data
    doc: The peak table of the second batch.
    position:
      left: 0
      top: 110
  sample table:
    type: data
    optional: true
    doc: A row for each injection of both exports, with its type, batch and order. Leave it out only if
      the exports hold these themselves.
    position:
      left: 0
      top: 220
  groups:
    type: text
    optional: true
    doc: The name of the sample column with the biological groups, for the report to check.
    position:
      left: 0
      top: 330
outputs:
  processed dataMatrix:
    outputSource: process/dataMatrix_out
  processed sampleMetadata:
    outputSource: process/sampleMetadata_out
  processed variableMetadata:
    outputSource: process/variableMetadata_out
  processed provenance:
    outputSource: process/provenance_out
  unmatched:
    outputSource: merge/unmatched_out
  ambiguous:
    outputSource: merge/ambiguous_out
  feature quality:
    outputSource: process/feature_quality_out
  injection quality:
    outputSource: process/injection_quality_out
  recipe:
    outputSource: process/recipe_out
  verdict:
    outputSource: process/verdict_out
  report:
    outputSource: process/report_out
steps:
  convert the first export:
    tool_id: peaknorm_convert
    tool_version: 0.2.0+galaxy0
    doc: Read a peak picker's export, a workbook or a plain table as W4M tables.
    in:
      export: first export
      samples: sample table
    state:
      features: null
      advanced:
        file_format: null
        layout: null
        sheet: null
        quantity: null
        decimal: null
        encoding: null
        safe_names: false
      plain_table:
        header_row: null
        id_column: null
        value_columns: null
        descriptor_columns: null
        value_rows: null
        descriptor_rows: null
      long_table:
        injection_column: null
        feature_column: null
      words:
        missing_word: null
        too_high_word: null
      output_format: w4m
    out:
      dataMatrix_out:
        hide: true
      sampleMetadata_out:
        hide: true
      variableMetadata_out:
        hide: true
      provenance_out:
        hide: true
    position:
      left: 300
      top: 0
  convert the second export:
    tool_id: peaknorm_convert
    tool_version: 0.2.0+galaxy0
    doc: Read a peak picker's export, a workbook or a plain table as W4M tables.
    in:
      export: second export
      samples: sample table
    state:
      features: null
      advanced:
        file_format: null
        layout: null
        sheet: null
        quantity: null
        decimal: null
        encoding: null
        safe_names: false
      plain_table:
        header_row: null
        id_column: null
        value_columns: null
        descriptor_columns: null
        value_rows: null
        descriptor_rows: null
      long_table:
        injection_column: null
        feature_column: null
      words:
        missing_word: null
        too_high_word: null
      output_format: w4m
    out:
      dataMatrix_out:
        hide: true
      sampleMetadata_out:
        hide: true
      variableMetadata_out:
        hide: true
      provenance_out:
        hide: true
    position:
      left: 300
      top: 440
  merge:
    tool_id: peaknorm_merge
    tool_version: 0.2.0+galaxy0
    doc: Join the tables of several batches, or of several ion modes or assays, as one study.
    in:
      studies_0|dataMatrix: convert the first export/dataMatrix_out
      studies_0|sampleMetadata: convert the first export/sampleMetadata_out
      studies_0|variableMetadata: convert the first export/variableMetadata_out
      studies_0|provenance: convert the first export/provenance_out
      studies_1|dataMatrix: convert the second export/dataMatrix_out
      studies_1|sampleMetadata: convert the second export/sampleMetadata_out
      studies_1|variableMetadata: convert the second export/variableMetadata_out
      studies_1|provenance: convert the second export/provenance_out
    state:
      studies:
      - __index__: 0
      - __index__: 1
      method:
        kind: null
        names: null
        match_by: null
        mz_ppm: 10.0
        rt_tolerance: null
        keep: shared
        match_samples_by: null
      advanced:
        mz_da: null
        scale: null
        file_format: null
        layout: null
        sheet: null
        quantity: null
        decimal: null
        encoding: null
      sheets: null
      plain_table:
        header_row: null
        id_column: null
        value_columns: null
        descriptor_columns: null
        value_rows: null
        descriptor_rows: null
      long_table:
        injection_column: null
        feature_column: null
      words:
        missing_word: null
        too_high_word: null
    out:
      dataMatrix_out:
        hide: true
      sampleMetadata_out:
        hide: true
      variableMetadata_out:
        hide: true
      provenance_out:
        hide: true
    position:
      left: 600
      top: 0
  process:
    tool_id: peaknorm_process
    tool_version: 0.2.0+galaxy0
    doc: Filter, correct and check a study, to give a table that is fit for statistics.
    in:
      dataMatrix: merge/dataMatrix_out
      sampleMetadata: merge/sampleMetadata_out
      variableMetadata: merge/variableMetadata_out
      provenance: merge/provenance_out
      by_name|design: groups
    state:
      out_report_html: false
      method:
        min_detection: 0.8
        min_blank_ratio: 3.0
        min_linearity: 0.0
        max_qc_rsd: 0.3
        max_d_ratio: 0.5
        keep: samples
        average_replicates: false
        impute: none
        transform: none
      advanced:
        svg: false
        drop_injections: null
        keep_failed: false
        candidates: null
        skip: null
        not_biology: null
        qc_label: null
        blank_label: null
        keep_failed_pools: false
        categorical: null
        negatives: refuse
        seed: 0
      by_name:
        not_biology: null
        type_column: null
        dilution_column: null
        batch: null
        order: null
        design: null
        categorical: null
        replicates: null
        standards: null
        controls: null
        retention: null
        subject: null
        time: null
      roles:
        type_column: null
        batch: null
        order: null
        design: null
        replicates: null
        standards: null
        controls: null
        retention: null
      scale: null
    position:
      left: 900
      top: 0
