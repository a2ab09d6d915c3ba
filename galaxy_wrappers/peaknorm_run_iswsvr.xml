<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_iswsvr" name="peaknorm Norm ISWSVR" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Divide by the best internal standard, then by a support vector regression (SVR) on correlated features and injection order</description>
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
{ peaknorm run iswsvr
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
    --out-matches out/matches.tsv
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
            <param argument="--predictors" type="integer" value="5" label="Predictors" help="How many correlated features each SVR learns from, beside the injection order.">
                <validator type="in_range" min="0" max="100" message="Give a whole number, at least 0, at most 100."/>
            </param>
            <param argument="--correlate-in" type="select" label="Find correlated features in" help="Use a batch's QCs and samples (&quot;all&quot;), or only its QCs (&quot;pools&quot;). Among samples, correlation is mostly biology.">
                <option value="all" selected="true">all</option>
                <option value="pools">pools</option>
            </param>
            <param argument="--drop-standards" type="boolean" checked="false" label="Drop the internal standards" help="Leave the internal standards out of the result. Otherwise they stay, unchanged."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs internal standards, pooled QCs, injection order; can use batches. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
            <expand macro="standards"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
            <expand macro="standards_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--cost" type="float" value="1.0" label="Cost" help="The most that one QC may pull the fit (C), in SDs of the QCs.">
                <validator type="in_range" min="0" exclude_min="true" max="1000" message="Give a number, above 0, at most 1000."/>
            </param>
            <param argument="--gamma" type="float" value="" optional="true" label="Gamma" help="The sharpness of the kernel. The default is 1 divided by the number of predictors, counting the injection order as one.">
                <validator type="in_range" min="0" exclude_min="true" message="Give a number, above 0."/>
            </param>
            <param argument="--robust" type="boolean" checked="true" label="Resist outlying QCs" help="Leave outlying QC values out of both steps."/>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: iswsvr on ${on_string}"/>
        <data name="matches_out" format="tabular" from_work_dir="out/matches.tsv" label="matches: iswsvr on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: iswsvr on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: iswsvr on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: iswsvr on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: iswsvr on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: iswsvr on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <section name="method">
                <param name="predictors" value="5"/>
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
                    <has_text text="status_iswsvr"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;iswsvr&quot;"/>
                    <has_text text="&quot;predictors&quot;: 5"/>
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
                    <has_text text="&quot;iswsvr&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="predictors" value="5"/>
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

Each feature is first divided by its best internal standard, as in `best-is`. A support vector regression then learns from each batch's pooled QCs how the remaining error follows five correlated features and the injection order. It needs 5 QCs in the batch; with 3 or 4 a straight line is fitted, with 1 or 2 their median is used, and with none the batch's own median. **The authors state that they applied for a patent on this method, and they forbid commercial use of their code.** None of that code is used here, but check the patent before commercial use. `peaknorm auto` never chooses this method.

**Needs** internal standards, pooled QCs, injection order; can use batches.

**Use it when** there are several standards, and 15 or more QCs in each batch.

**Avoid it when** biology moves blocks of correlated features, since much of that change is removed. Avoid it also where samples differ much more than the QCs do. They then lie outside what the SVR has seen, and get little more than their batch's mean. The QCs that it was fitted to look far more precise afterwards than the samples really are.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **matches**: The standard of each feature, and its QCs' RSD before and after that step.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

1. `u = y * median(S) / S`, with `S` the standard that most lowers the QCs' RSD, if any. Only
   standards that also lower the RSD of the QCs and samples together are tried.
2. In each batch, the predictors `x` are the 5 analytes with the highest absolute Pearson
   correlation with `u`, and the order. Standardize `x` and `u` by the QCs' mean and SD.
3. Fit an RBF support vector regression `F` to the QCs: C 1, epsilon 0.1, gamma 1/6.
4. With `L` the median of `u` in all the study's QCs:

       y' = u / (F(x) * SD + mean) * L

A saved model keeps each feature's standard, `median(S)` and `L`; a later batch's regression
comes from its own QCs. Step 2 takes time in the square of the number of features.

### **Departures from the original**

- The original refuses missing values and drops features with many zeros. Here missing values
  stay missing, a missing predictor counts as its mean, and no feature is dropped.
- Outlying QC values are left out, and the order is held flat beyond the first and last QC.
- Failed injections are left out of the RSD of the QCs and samples together.
- A prediction that reaches zero is replaced by a straight line.

### **Checked against**

Both steps against R's `e1071::svm` on simulated data: within 1e-6. The authors' code for the first step chooses the same standard, or none, for all 259 lipids of Fan et al.; their second step was not run. The noise ratio (SD of held-out replicates / SD between samples) fell from 0.841 to 0.300 on the lipids study. There, fold-change recovery was only 0.58 for log fold changes planted in blocks of correlated features.
    ]]></help>
    <citations>
        <citation type="doi">10.1021/acs.analchem.1c05502</citation>
        <expand macro="citation"/>
    </citations>
</tool>
