<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_gp_drift" name="peaknorm Gaussian process drift correction" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Remove drift, batch levels and shared technical factors, while keeping biology that follows the run order where QCs reveal it</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_3435</edam_operation>
    </edam_operations>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
ln -s '$dataMatrix' dataMatrix &&
#if $sampleMetadata
    ln -s '$sampleMetadata' sampleMetadata &&
#end if
#if $variableMetadata
    ln -s '$variableMetadata' variableMetadata &&
#end if
#if $provenance
    ln -s '$provenance' provenance &&
#end if
{ peaknorm run gp-drift
    dataMatrix
    #if $sampleMetadata
        --samples sampleMetadata
    #end if
    #if $variableMetadata
        --features variableMetadata
    #end if
    #if $provenance
        --provenance provenance
    #end if
    --params '$settings' --verbose
    -o out
    --out-drift out/drift.tsv
    --out-drift-sd out/drift_sd.tsv
    --out-drift-summary out/drift_summary.tsv
    #if $save_model
        --save-model out/model.json
    #end if
    >> '$messages' 2> warnings.txt; status=\$?; } &&
tee -a '$messages' < warnings.txt >&2 &&
(exit \$status)
    ]]></command>
    <configfiles>
        <inputs name="settings"/>
    </configfiles>
    <inputs>
        <expand macro="study_in"/>
        <expand macro="scale"/>
        <section name="method" title="Settings" expanded="true">
            <param argument="--technical-factors" type="boolean" checked="true" label="Remove technical factors" help="After drift and batch levels, also remove from each injection what QCs, replicates and internal standards show to be technical. If this is off, only each feature's drift curve is removed."/>
            <param argument="--qcs-only" type="boolean" checked="false" label="Fit to the QCs only" help="Do not use the study samples to fit the correction, so that no difference between samples can be erased. This leaves more noise, and removes no technical factors."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs only the peak table; can use pooled QCs, batches, injection order, design, internal standards, replicates. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
            <expand macro="design"/>
            <expand macro="replicates"/>
            <expand macro="standards"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
            <expand macro="design_by_name"/>
            <expand macro="categorical_by_name"/>
            <expand macro="replicates_by_name"/>
            <expand macro="standards_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: gp-drift on ${on_string}"/>
        <data name="drift_summary_out" format="tabular" from_work_dir="out/drift_summary.tsv" label="drift summary: gp-drift on ${on_string}"/>
        <data name="drift_sd_out" format="tabular" from_work_dir="out/drift_sd.tsv" label="drift sd: gp-drift on ${on_string}"/>
        <data name="drift_out" format="tabular" from_work_dir="out/drift.tsv" label="drift: gp-drift on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: gp-drift on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: gp-drift on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: gp-drift on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: gp-drift on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: gp-drift on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="9">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="139"/>
                </assert_contents>
            </output>
            <output name="sampleMetadata_out">
                <assert_contents>
                    <has_n_lines n="139"/>
                    <has_n_columns n="8"/>
                </assert_contents>
            </output>
            <output name="variableMetadata_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="8"/>
                    <has_text text="status_gp_drift"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;gp-drift&quot;"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
                </assert_contents>
            </output>
            <output name="model_out">
                <assert_contents>
                    <has_text text="&quot;format&quot;: &quot;peaknorm-model&quot;"/>
                    <has_text text="&quot;gp-drift&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="by_name">
                <param name="type_column" value="Factor Value[µg] #1 $(pwd)"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

Each feature's drift and batch levels are modelled as a smooth random curve over the run (a Gaussian process), fitted to the pooled QCs, reference materials and study samples together. A trend that appears in the samples but not in the QCs is treated as biology and kept. Then the technical factors that features share are removed from each injection, as far as that is safe for real changes. QCs, batches and the injection order are used if present, but none is required, and nothing needs tuning. `--design` protects known groups exactly.

**Needs** only the peak table; can use pooled QCs, batches, injection order, design, internal standards, replicates.

**Use it when** there is drift or there are batches, and no reason to prefer another method. It suits few QCs, no QCs, many small plates and many missing values.

**Avoid it when** the QCs are not one material and no reference material shows it: leave them out, or their change is taken for drift. With few or no QCs and no `--design`, biology that follows the run is partly or wholly removed. Where groups follow the run, fold changes carry the curve's error, which the report's tests allow for and a plain t-test does not. Dilution that neither QCs nor standards see is left in: follow with `dilution`. The QCs look too good after correction, since the curve was fitted to them, so judge the result with `peaknorm compare`.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **drift**: Each feature's drift curve, in natural logs.
- **drift sd**: Standard deviation of the drift curve.
- **drift summary**: Each feature's drift, noise and trust in the QCs.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

The equations are in natural logs, for one feature, with injections `i` in run order, batch
after batch.

**The model.** Only `drift` is subtracted.

    sample:  y[i] = level + X[i] beta + drift[i] + nearby[i] + slow[i] + noise
    QC:      y[i] = level of the material + drift[i] + noise

    drift[i]  = drift[i-1] + slope[i-1] + N(0, walk) + N(0, jump) at a new batch
    slope[i]  = AR(1) with variance bend and a range of 200 injections, anew in each batch
    nearby[i] = AR(1) from sample to sample, with correlation 0.8 and variance neighbours
    slow[i]   = slow[i-1] + N(0, slow_walk) + N(0, slow_jump) at a new batch

- `nearby` is biology that lasts a few injections, such as one subject's visits. `slow` is
  biology that follows the order or the batches. Without QCs there is no `slow`.
- A Kalman smoother solves the model exactly, with any missing values. The correction at an
  injection is the mean of `drift[i]` given all *other* injections, so a sample's own noise is
  not smoothed away. `beta` comes from generalized least squares. The samples keep their mean.
- Each feature has its own six variances, and its own noise in samples, QCs and references.
  They come from restricted maximum likelihood, under a prior that all features set. The fit
  starts from a smooth drift and stops after a fixed number of rounds, so it leans that way.
- A value's weight falls with the square of its residual beyond 2.5 SD. A batch or an injection
  that is noisier than the rest counts for less.
- The drift may step inside a batch, where a fifth of the features and the QCs show it.
- With no injection order, and no QCs among the columns, only `jump` is fitted.

**Reference materials.** A replicate group of six or more injections is a second QC material,
unless there are more than four such groups. If it shows that each batch has its own pool, the
pool gets a free level in each batch, and the reference links the batches.

**Shared biology.** A biological change may be too faint to see in one feature, yet clear in a
pattern that many features share. Up to 12 principal components of the samples' residuals are
rotated according to their autocorrelation. Each score is fitted with the model above. What is
not drift in the scores is taken out of the samples, and each feature is fitted again.

**Technical factors.** Up to 150 principal components of the corrected samples are rotated so
that they are also uncorrelated among QCs and replicates. `s[k]` is the share of score `k`'s
variance that those show too, beyond what independent noise would give. Scores with `s[k]` over
0.05 are used:

    technical[i] = sum_k min(1.5 * s[k], 1) * loading[k] * score[k, i] + slope * r[i]
    y'[i]        = y[i] - drift[i] - strength * technical[i]

- A feature's own residual is left out of the scores that correct it. The 1.5 allows for the
  sample preparation that QCs do not go through. It is a fixed choice, made on the benchmark.
- `r` is the least noisy combination of the internal standards' residuals. `slope` is the
  features' median slope on it, from 0 to 1, or less for a feature that clearly follows it less.
- By chance, a technical factor differs a little between the groups. That part is found in the
  features that do not differ between the groups, and removed with the rest.
- A design's effect on a feature enters no score if it is clear (p < 0.001, fading to 0.01).
- `strength` is 1, unless this step would erase over 1.5% of a 1.5-fold change. To find out,
  such a change is planted in a tenth of the features up to eight times, and the step is
  refitted. Where only internal standards are used, this check is not made.

**A stable feature** is returned as it was, if its correction has under a tenth of the variance
of its noise.

**The tables** `drift` and `drift_sd` give the curve and its SD at each injection or, in a run
of over 200, at 200 of them and at both ends of each batch. The SD takes the variances, `beta`
and the shared scores as known, so it is somewhat too small. `drift_summary` has the SDs of
the drift and the noise. Its `trust_in_pools` is the share of a small, lasting change in the
later half of the samples that the feature's curve would leave in them.

**A saved model** keeps the levels, design effects, variances and technical factors. A later
study gets its own curves, which bring its QCs to the saved level, or its samples if it has no
QCs. They must be the same material. A model of release 0.1.0 keeps its levels, effects and
factors, and gets its curves from the model above.

### **Checked against**

The smoother against the dense formulas of a Gaussian process; the whole against planted truth in simulations, and on held-out replicates in twelve public studies (docs/accuracy.md).
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
