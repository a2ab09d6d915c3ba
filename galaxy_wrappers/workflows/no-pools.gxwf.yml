# Made by `peaknorm galaxy`. Change the manifests, not this.
class: GalaxyWorkflow
label: 'peaknorm: no pools'
doc: For a study without pools or standards, whose groups were randomized over batches and run order.
  Drift and batch effects are estimated from the samples, and PQN then removes differences in dilution.
inputs:
  dataMatrix:
    type: data
    optional: false
    doc: W4M's data matrix, or one file as your peak picker wrote it. The options for reading a file,
      such as its sheet, are in the tool Convert.
    position:
      left: 0
      top: 0
  sampleMetadata:
    type: data
    optional: false
    doc: A row for each injection, with its type, batch and order. Leave it out only if the peak table
      holds these itself.
    position:
      left: 0
      top: 110
  variableMetadata:
    type: data
    optional: true
    doc: A row for each feature. It marks standards and controls, and is carried on.
    position:
      left: 0
      top: 220
  provenance:
    type: data
    optional: true
    doc: If the matrix comes from a peaknorm tool. It carries the record, and the scale of logs.
    position:
      left: 0
      top: 330
  groups:
    type: text
    optional: true
    doc: The name of the sample column with the biological groups, for the report to check.
    position:
      left: 0
      top: 440
outputs:
  normalized dataMatrix:
    outputSource: 2 pqn/dataMatrix_out
  normalized sampleMetadata:
    outputSource: 2 pqn/sampleMetadata_out
  normalized variableMetadata:
    outputSource: 2 pqn/variableMetadata_out
  normalized provenance:
    outputSource: 2 pqn/provenance_out
  report:
    outputSource: evaluate/report_out
  metrics:
    outputSource: evaluate/metrics_out
  verdict:
    outputSource: evaluate/verdict_out
steps:
  1 gp-drift:
    tool_id: peaknorm_run_gp_drift
    tool_version: 0.2.0+galaxy0
    doc: Remove drift, batch levels and shared technical factors, while keeping biology that follows the
      run order where QCs reveal it.
    in:
      dataMatrix: dataMatrix
      sampleMetadata: sampleMetadata
      variableMetadata: variableMetadata
      provenance: provenance
    state:
      save_model: false
      method:
        technical_factors: true
        qcs_only: false
      roles:
        type_column: null
        batch: null
        order: null
        design: null
        replicates: null
        standards: null
      by_name:
        type_column: null
        dilution_column: null
        batch: null
        order: null
        design: null
        categorical: null
        replicates: null
        standards: null
      advanced:
        qc_label: null
        blank_label: null
        keep_failed_pools: false
        categorical: null
        negatives: refuse
        seed: 0
      scale: null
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
  2 pqn:
    tool_id: peaknorm_run_pqn
    tool_version: 0.2.0+galaxy0
    doc: Divide each injection by its median quotient to a reference.
    in:
      dataMatrix: 1 gp-drift/dataMatrix_out
      sampleMetadata: 1 gp-drift/sampleMetadata_out
      variableMetadata: 1 gp-drift/variableMetadata_out
      provenance: 1 gp-drift/provenance_out
    state:
      save_model: false
      method:
        reference: auto
        group_column: null
        group: null
      by_name:
        group_column: null
        type_column: null
        dilution_column: null
      roles:
        type_column: null
      advanced:
        qc_label: null
        blank_label: null
        keep_failed_pools: false
        negatives: refuse
        seed: 0
      scale: null
    position:
      left: 600
      top: 0
  evaluate:
    tool_id: peaknorm_evaluate
    tool_version: 0.2.0+galaxy0
    doc: Show how much noise a correction removed, and how much biology it kept.
    in:
      dataMatrix: dataMatrix
      sampleMetadata: sampleMetadata
      variableMetadata: variableMetadata
      provenance: provenance
      after: 2 pqn/dataMatrix_out
      after_provenance: 2 pqn/provenance_out
      by_name|design: groups
    state:
      out_html: false
      second_platform: null
      method:
        assay: null
        after_scale: null
        not_used: null
        positive_controls: null
        true_fold_change: null
      by_name:
        positive_controls: null
        true_fold_change: null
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
      advanced:
        qc_label: null
        blank_label: null
        keep_failed_pools: false
        categorical: null
        negatives: refuse
        seed: 0
      scale: null
    position:
      left: 900
      top: 330
