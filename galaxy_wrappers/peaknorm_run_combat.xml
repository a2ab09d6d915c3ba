<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_combat" name="peaknorm ComBat" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Give all batches the same mean and spread, by empirical Bayes</description>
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
{ peaknorm run combat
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
            <param argument="--prior" type="select" label="Prior" help="Whether the batch effects of the features are assumed to follow a normal distribution. The nonparametric form assumes less, and its time grows with the square of the number of features.">
                <option value="parametric" selected="true">parametric</option>
                <option value="nonparametric">nonparametric</option>
            </param>
            <param argument="--mean-only" type="boolean" checked="false" label="Correct only the means" help="Leave each batch's spread as it is."/>
            <param argument="--reference-batch" type="text" optional="true" label="Reference batch" help="Keep this batch as it is, and move the others to it.">
                <sanitizer sanitize="false"/>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs batches; can use design. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="design"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="design_by_name"/>
            <expand macro="categorical_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: combat on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: combat on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: combat on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: combat on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: combat on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: combat on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <section name="roles">
                <param name="design" value="5"/>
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
                    <has_text text="status_combat"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;combat&quot;"/>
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
                    <has_text text="&quot;combat&quot;"/>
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
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

Each batch is taken to shift and stretch each feature's logs. Those estimates are pulled towards what the batch did to all features, which steadies them in small batches, and are then removed. Differences that `--design` explains are protected.

**Needs** batches; can use design.

**Use it when** there are no pooled QCs, each batch has a similar mix of samples, and drift in a batch is small.

**Avoid it when** groups are spread unevenly over the batches. Without `--design` part of their difference is removed; with it, later tests on the corrected table are too confident.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On logs, for a feature in batch `b`, with `X` the design:

    y  = alpha + X beta + sigma * (gamma[b] + delta[b] * noise)
    z  = (y - alpha - X beta) / sigma
    y' = (z - gamma*[b]) / delta*[b] * sigma + alpha + X beta

`gamma*` and `delta*` are posterior means under priors learned from all features. A saved model
keeps `alpha`, `beta` and `sigma`; every batch of a later study is estimated against them.

### **Departures from the original**

- A feature that is absent from a batch, or has one value there, is corrected, whereas R's sva
  stops with an error.
- The nonparametric weights are computed in logs, so large batches do not underflow to NaN.
- Diluted QCs, conditioning injections and standards are corrected, but nothing is estimated
  from them. A failed QC is named and left as it is.
- With one feature there is no prior, and its own estimates are used.
- As in sva, a feature that is constant in a batch is left unchanged, and a batch of one
  injection turns on `--mean-only`. Both are reported.

### **Checked against**

R's `sva::ComBat` on simulated data: parametric, nonparametric, mean only, with a reference batch, with covariates and with missing values, all within 1e-9.
    ]]></help>
    <citations>
        <citation type="doi">10.1093/biostatistics/kxj037</citation>
        <expand macro="citation"/>
    </citations>
</tool>
