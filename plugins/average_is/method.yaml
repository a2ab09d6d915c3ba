schema_version: 1
id: average-is
name: Average of internal standards
category: internal-standard
summary: Divide each injection by the geometric mean of its internal standards.
model:
  fit: .method:fit
  apply: .method:apply
needs:
  standards: {required: true, unchanged: true}
works_on: log
missing_values: native
citations:
  - doi: 10.1021/ac502439y
    text: De Livera et al. 2015, Analytical Chemistry 87, 3606-3615.
example: {}
docs:
  description: >-
    Each injection is divided by one factor, which comes from all internal standards together (AIS).
    Their own noise averages out, so the result depends less on one compound than that of
    `single-is` does.
  equations: |
    On logs, with `S[j]` the standards and `m[j]` the mean of each over the study:

        y'[i] = y[i] - mean over j of (S[j, i] - m[j])

    A saved model keeps `m`.
  use_when: there are several standards, and extraction or injection volume is the main error.
  avoid_when: features drift in different ways, which one factor cannot follow.
  departures: |
    - Each feature keeps its level, where the paper leaves a log ratio.
    - Each standard is measured from its own mean, so that a missing value in a strong standard does
      not move the average. An injection with no standard is unchanged. Both are reported.
  checked: Its formula, worked on small tables, and a planted injection volume.
