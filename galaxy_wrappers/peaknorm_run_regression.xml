<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_regression" name="peaknorm Regression calibration" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Remove a straight line over the injection order from each batch's logs</description>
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
{ peaknorm run regression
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
            <param argument="--reference" type="select" label="Fit the lines to" help="The pooled QCs (&quot;pools&quot;) or the study samples (&quot;samples&quot;). Use the samples only if their order was randomized.">
                <option value="pools" selected="true">pools</option>
                <option value="samples">samples</option>
            </param>
            <param argument="--estimator" type="select" label="Estimator" help="Least squares; Huber's, which gives outliers less weight; or censored (Tobit), which takes each missing value or zero to be under the detection limit.">
                <option value="least-squares" selected="true">least-squares</option>
                <option value="huber">huber</option>
                <option value="censored">censored</option>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs pooled QCs, injection order; can use batches. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--detection-limit" type="float" value="" optional="true" label="Detection limit" help="An intensity, for the censored fit. By default, each feature's lowest value is used.">
                <validator type="in_range" min="0" exclude_min="true" message="Give a number, above 0."/>
            </param>
            <param argument="--robust" type="boolean" checked="true" label="Resist outlying QCs" help="Leave out values that are more than 10-fold and 5 robust SDs away from their neighbours."/>
            <param argument="--extrapolate" type="boolean" checked="false" label="Extrapolate" help="Continue the line beyond the first and last QC. Otherwise it is held flat."/>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: regression on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: regression on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: regression on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: regression on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: regression on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: regression on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <section name="method">
                <param name="estimator" value="huber"/>
            </section>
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
                    <has_text text="status_regression"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;regression&quot;"/>
                    <has_text text="&quot;estimator&quot;: &quot;huber&quot;"/>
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
                    <has_text text="&quot;regression&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="estimator" value="huber"/>
            </section>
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

Each batch gets its own level and its own slope over the injection order, fitted to the pooled QCs or to the samples. A line needs 3 measured values in the batch; with 1 or 2 their median is used, and with none the batch's own median. The status column of the feature table names those batches.

**Needs** pooled QCs, injection order; can use batches.

**Use it when** batches have 4 to 8 QCs, too few for a curve, or none but a randomized order.

**Avoid it when** the drift bends; or, on samples, groups follow the run order or the batches. The censored fit misleads if missing values come from failed peak picking rather than from low signals.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On logs, for a feature in batch `b`, with `t` the injection order and `L` the mean of all
reference injections (the QCs or the samples):

    y  = a[b] + c[b] t + sigma * noise
    y' = y - a[b] - c[b] t + L

Huber's fit weights a residual `r` by `min(1, 1.345 sigma / |r|)`, with `sigma` from their
median size. The censored fit maximizes the normal likelihood, to which a non-detect adds the
chance of lying under the limit. All batches share `sigma`. A saved model keeps `L`, `sigma` and
the limit; a later batch's line comes from its own references.

### **Departures from the original**

- BatchCorrMetabolomics returns missing values where a batch has fewer than 4 reference
  injections. Here a simpler fit is used instead.
- Non-detects are never filled in, neither for the fit nor in the result.
- Where most of a batch's references are non-detects, a censored line would inflate the rest
  many times over. Least squares on the measured values is used there, and flagged.
- Reweighting stops after 300 rounds. With 3 or 4 references a batch, Huber's may not have
  converged.
- A feature's detection limit is never above its lowest value.
- Only gross outliers are left out by default; `--estimator huber` also resists milder ones.
- That package's own behaviour is `--no-robust --extrapolate`.

### **Checked against**

R's `lm`, `MASS::rlm` and `survival::survreg` on simulated data with missing values: within 1e-7. BatchCorrMetabolomics on 40 features of a lipidomics study, with the defaults: within 1e-8.
    ]]></help>
    <citations>
        <citation type="doi">10.1007/s11306-016-1015-8</citation>
        <expand macro="citation"/>
    </citations>
</tool>
