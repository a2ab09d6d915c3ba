<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_qc_loess" name="peaknorm QC-RLSC" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Divide each feature by a LOESS curve through its batch's pooled QCs</description>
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
{ peaknorm run qc-loess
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
            <param argument="--span" type="float" value="" optional="true" label="Span" help="The share of a batch's QCs that shapes each point of the curve; larger is smoother. By default, each feature and batch gets the span that best predicts a QC that is left out.">
                <validator type="in_range" min="0" exclude_min="true" max="100" message="Give a number, above 0, at most 100."/>
            </param>
            <param argument="--reference" type="select" label="Fit the curve to" help="The pooled QCs (&quot;pools&quot;) or the study samples (&quot;samples&quot;). Use the samples only if their order was randomized.">
                <option value="pools" selected="true">pools</option>
                <option value="samples">samples</option>
            </param>
            <param argument="--correction" type="select" label="Correction" help="Divide the intensities by the drift curve, or subtract the curve from them.">
                <option value="divide" selected="true">divide</option>
                <option value="subtract">subtract</option>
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
            <param argument="--degree" type="integer" value="2" label="Degree" help="Fit local straight lines (1) or local parabolas (2).">
                <validator type="in_range" min="1" max="2" message="Give a whole number, at least 1, at most 2."/>
            </param>
            <param argument="--robust" type="boolean" checked="true" label="Resist outlying QCs" help="Leave out a feature's grossly outlying values, and give little weight to milder outliers."/>
            <param argument="--extrapolate" type="boolean" checked="false" label="Extrapolate" help="Continue the curve beyond the first and last QC. Otherwise it is held flat."/>
            <param argument="--level" type="select" label="Level of the result" help="Each feature is put on the median or the mean of all its QCs.">
                <option value="median" selected="true">median</option>
                <option value="mean">mean</option>
            </param>
            <param argument="--position" type="select" label="Position in the run" help="Use the injection order as it is numbered, including skipped numbers, or the injections' ranks, as W4M (Workflow4Metabolomics) does.">
                <option value="order" selected="true">order</option>
                <option value="rank">rank</option>
            </param>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: qc-loess on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: qc-loess on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: qc-loess on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: qc-loess on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: qc-loess on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: qc-loess on ${on_string}">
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
                <param name="span" value="0.75"/>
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
                    <has_text text="status_qc_loess"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;qc-loess&quot;"/>
                    <has_text text="&quot;span&quot;: 0.75"/>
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
                    <has_text text="&quot;qc-loess&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="span" value="0.75"/>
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

The pooled QCs are all the same material, so a smooth curve through them shows how the instrument's response to a feature drifted. Dividing by it removes the drift, and puts all batches on one level. A curve needs 5 QCs in the batch; with 3 or 4 a straight line is fitted, with 1 or 2 their median is used, and with none the batch's own median. The status column of the feature table names those batches.

**Needs** pooled QCs, injection order; can use batches.

**Use it when** there is a QC every 5 to 10 injections, and 8 or more in each batch.

**Avoid it when** batches have under 5 QCs, or the QCs are noisier than the drift is large.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

For each feature and batch, with `f` the LOESS curve of the QCs' intensities over the injection
order `t`, and `L` the median of all the study's QCs:

    divide:    y'(t) = y(t) / f(t) * L
    subtract:  y'(t) = y(t) - f(t) + L

A saved model keeps `L`; a later batch's curve comes from its own QCs.

### **Departures from the original**

- The paper evaluates the curve at the QCs and joins those points with a spline. Here the LOESS
  curve is evaluated at every injection.
- Spans tried: 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 1 and 2, where they take in enough QCs to smooth.
- The robust fit first leaves out values that are more than 3-fold and 5 robust SDs away from
  their neighbours. With 8 or more QCs it then reweights as R's `family = "symmetric"` does.
- A curve that reaches zero is replaced by a straight line or the median, where W4M returns
  missing values. A feature that subtraction would make negative is divided instead, and
  flagged.
- W4M's all_loess_pool is `--span 1 --no-robust --extrapolate --level mean --position rank`;
  add `--reference samples` for all_loess_sample.

### **Checked against**

R's `stats::loess` with `surface = "direct"`, plain and robust, with missing values: within 1e-9. W4M Batch_correction's own expected all_loess_pool output: within 1e-9.
    ]]></help>
    <citations>
        <citation type="doi">10.1038/nprot.2011.335</citation>
        <expand macro="citation"/>
    </citations>
</tool>
