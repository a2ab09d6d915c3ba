<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_qc_spline" name="peaknorm QC-RSC" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Divide each feature by a cubic smoothing spline through its batch's pooled QCs</description>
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
{ peaknorm run qc-spline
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
            <param argument="--spar" type="float" value="" optional="true" label="Smoothing" help="As in R's smooth.spline: 0 passes almost through every QC, and 1.5 is nearly a line. By default, each feature and batch gets the value that best predicts a QC that is left out.">
                <validator type="in_range" min="0" max="1.5" message="Give a number, at least 0, at most 1.5."/>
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
            <param argument="--robust" type="boolean" checked="true" label="Resist outlying QCs" help="Leave out a feature's grossly outlying values, and give little weight to milder outliers."/>
            <param argument="--extrapolate" type="boolean" checked="false" label="Extrapolate" help="Continue the curve beyond the first and last QC. Otherwise it is held flat."/>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: qc-spline on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: qc-spline on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: qc-spline on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: qc-spline on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: qc-spline on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: qc-spline on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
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
                    <has_text text="status_qc_spline"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;qc-spline&quot;"/>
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
                    <has_text text="&quot;qc-spline&quot;"/>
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

QC-RSC stands for quality control robust spline correction. A smoothing spline through the logs of a batch's QCs is that batch's drift, and dividing by it also puts all batches on one level. A curve needs 5 QCs in the batch; with 3 or 4 a straight line is fitted, with 1 or 2 their median is used, and with none the batch's own median. The status column of the feature table names those batches.

**Needs** pooled QCs, injection order; can use batches.

**Use it when** there is a QC every 5 to 10 injections, and 8 or more in each batch.

**Avoid it when** batches have few QCs, where leaving one out says little, or the QCs are noisy.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

For each feature and batch, over the QCs' injection order `t`, with `L` the median of all the
study's QCs:

    f     minimizes  sum of (ln y - f(t))^2  +  lambda * integral of f''(t)^2
    y'(t) = y(t) / exp(f(t)) * L

`lambda` is proportional to `256^(3 spar)`. A saved model keeps `L`; a later batch's curve comes
from its own QCs.

### **Departures from the original**

- The pmp package returns missing values where a batch has too few QCs. Here a simpler fit is
  used instead.
- pmp's `spar = 0` means cross-validation; here that is the default, and 0 is a value.
- The search covers `spar` from 0 to 1.5, where R finds one local minimum of the error. Every QC
  is a knot, where R thins them from 50 on.
- The robust fit first leaves out values that are more than 3-fold and 5 robust SDs away from
  their neighbours. With 8 or more QCs it then refits up to twice, with little weight on
  residuals over 3 robust SDs.
- The closest to pmp is `--no-robust --extrapolate`.

### **Checked against**

R's `smooth.spline` on simulated data with missing values, at a given `spar` and at the one with the least leave-one-out error: within 0.1%. The pmp package on 40 features of a lipidomics study, after centring: a median log difference of 0.00014 with `--no-robust`, and of 0.0006 by default.
    ]]></help>
    <citations>
        <citation type="doi">10.1007/s00216-013-6856-7</citation>
        <expand macro="citation"/>
    </citations>
</tool>
