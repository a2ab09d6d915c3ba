# Outputs that several commands give. A command names one, and may override its keys.
study: {kind: study, title: The normalized study}
model: {kind: model, file: model.json, flag: --save-model, on_request: true,
        title: "The saved model, with which later samples can be normalized"}
verdict: {kind: verdict, file: verdict.json,
          title: "The verdict's level (good, caution or bad), headline, reasons and warnings, as
            JSON"}
report: {kind: pdf, file: report.pdf, flag: --out-report-pdf, title: The verdict and the figures}
html_report: {kind: html, file: report.html, flag: --out-report-html, on_request: true,
              title: The report as a web page}
