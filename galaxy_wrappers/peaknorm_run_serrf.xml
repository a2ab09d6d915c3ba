<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_serrf" name="peaknorm SERRF" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Predict each feature's error from correlated features, with a random forest on the pooled QCs</description>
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
{ peaknorm run serrf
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
            <param argument="--predictors" type="integer" value="10" label="Predictors" help="How many correlated features each forest learns from.">
                <validator type="in_range" min="1" max="1000" message="Give a whole number, at least 1, at most 1000."/>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs pooled QCs; can use batches. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--trees" type="integer" value="500" label="Trees" help="The size of each forest. More trees depend less on the seed.">
                <validator type="in_range" min="1" max="100000" message="Give a whole number, at least 1, at most 100000."/>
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
        <data name="messages" format="txt" label="messages: serrf on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: serrf on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: serrf on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: serrf on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: serrf on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: serrf on ${on_string}">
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
                <param name="predictors" value="10"/>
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
                    <has_text text="status_serrf"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;serrf&quot;"/>
                    <has_text text="&quot;predictors&quot;: 10"/>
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
                    <has_text text="&quot;serrf&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="predictors" value="10"/>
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

Features that drift together reveal each other's error. For each feature and batch, a random forest learns from the QCs how the feature moves with its ten best-correlated partners. It then predicts the error of every injection, which is divided out. It needs no injection order. The QCs that it was fitted to look far more precise afterwards than the samples really are.

**Needs** pooled QCs; can use batches.

**Use it when** batches are large, with 15 or more QCs each, and the error jumps between injections.

**Avoid it when** batches have few QCs, or hold different groups, since their sample medians are made equal. Biology that moves a block of correlated features is partly removed.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

For each feature `y` and batch:

1. Rank the other features by absolute Spearman correlation with `y`, in the QCs and in the
   samples. The first 10 to appear in both lists are the predictors `x`.
2. Standardize `x` within the QCs and within the samples.
3. Fit a forest `F` to `y - mean(y)` in the QCs: 500 bootstrapped trees, the square root of the
   number of predictors tried at each split, nodes of 5 or fewer not split. If the QCs vary more
   than the samples and are at least half as many, first divide by that ratio of SDs.
4. Divide, with the means of each group:

       QCs:      y / (F(x) + mean(y))
       samples:  y / (F(x) - mean(F(x)) + mean(y))

5. Put the batch's QC median and sample median on the study's, which a saved model keeps.

### **Departures from the original**

- The original fills missing values and non-positive results with random numbers. Here missing
  values stay missing, and a missing predictor counts as its mean.
- With 5 or fewer QCs no tree can split. There, and where a prediction reaches zero, only the
  medians are aligned, and the status column says so.
- Correlations within 1/4096 tie, and exactly 10 predictors are taken; the original may take 11.

### **Checked against**

The forest against ranger's and scikit-learn's predictions on simulated data (correlation over 0.99), the choice of predictors against sorted lists, and planted drift. On the lipids study, the noise ratio (SD of held-out replicates / SD between samples) is 0.447, and 0.446 for the authors' program.
    ]]></help>
    <citations>
        <citation type="doi">10.1021/acs.analchem.8b05592</citation>
        <expand macro="citation"/>
    </citations>
</tool>
