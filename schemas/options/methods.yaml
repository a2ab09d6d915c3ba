# What a method gains if it leaves the standards unchanged.
added:
  drop_standards:
    type: boolean
    default: false
    title: Drop the internal standards
    description: Leave the internal standards out of the result. Otherwise they stay, unchanged.
# Names that front ends use, now or later, and so no parameter or output may have.
reserved:
  [advanced, auto, debug, decimal, dropped, encoding, features, file_format, help, input, jobs,
   layout, matrix, method, model, out, output, output_format, params, progress, provenance,
   quantity, quiet, report, roles, safe_names, samples, save_model, scheduler, sheet, study,
   context, state, verbose, version]
