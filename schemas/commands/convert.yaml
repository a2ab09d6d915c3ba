position: 1
name: Convert
summary: Read a peak picker's export, a workbook or a plain table as W4M tables.
description: >-
  The format is recognised by content: MZmine, MS-DIAL, XCMS, Progenesis QI, Compound Discoverer,
  MetaboScape, asari, El-MAVEN, OpenMS, Skyline, Sciex OS, MultiQuant, MassHunter Quant,
  TargetLynx, Xcalibur, LipidSearch, LipidView, Metabolon, Biocrates, Nightingale, SERRF, mzTab-M,
  mwTab, MetaboLights, a long table, or a plain table either way up.
  What was detected is reported; read that before you go on.
inputs:
  export: {kind: export, argument: study, title: Peak table,
           description: "One file, as your software wrote it."}
  samples: {kind: export, flag: --samples, title: Sample table, description:
            "If it is a separate file: a row for each injection, with its type and batch."}
  features: {kind: export, flag: --features, title: Feature table,
             description: "If it is a separate file: a row for each feature."}
outputs: {study: {title: The study}}
options: [read, write]
