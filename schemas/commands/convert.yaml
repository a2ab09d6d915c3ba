position: 1
name: Convert
summary: Read a peak picker's export, a workbook or a plain table as W4M tables.
description: >-
  The format is recognised by content: MZmine, MS-DIAL, XCMS, Progenesis QI, Compound Discoverer,
  MetaboScape, asari, El-MAVEN, OpenMS, Skyline, Sciex OS, MultiQuant, MassHunter Quant, TargetLynx,
  Xcalibur, LipidSearch, LipidView, Metabolon, Biocrates, Nightingale, SERRF, mzTab-M, mwTab,
  MetaboLights, a long table, or a plain table with features in rows or in columns. The result is
  the three tables of W4M (Workflow4Metabolomics). What was detected is reported, so read that
  before you go on.
inputs:
  export: {kind: export, argument: study, title: Peak table,
           description: "One file, as your software wrote it."}
  samples: {kind: export, flag: --samples, title: Sample table, description:
            "Give it if it is a separate file. It has a row for each injection, with its type and
              batch."}
  features: {kind: export, flag: --features, title: Feature table,
             description: "Give it if it is a separate file. It has a row for each feature."}
outputs: {study: {title: The study}}
options: [read, write]
