<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_qc_svr" name="peaknorm QC-SVRC" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Divide each feature by a support vector regression of its batch's pooled QCs on injection order</description>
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
{ peaknorm run qc-svr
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
            <param argument="--gamma" type="float" value="" optional="true" label="Gamma" help="How quickly the curve may turn, on an order that runs from 0 to 1 over the batch's QCs. By default, cross-validation chooses from 0.3, 1, 3, 10, 30 and 100.">
                <validator type="in_range" min="0" exclude_min="true" message="Give a number, above 0."/>
            </param>
            <param argument="--epsilon" type="float" value="" optional="true" label="Epsilon" help="The error that is treated as noise, as a share of the QCs' median. By default, cross-validation chooses from 0.01, 0.025 and 0.05.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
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
            <param argument="--cost" type="float" value="1.0" label="Cost" help="The most that one QC may pull the curve (C), in units of the QCs' median.">
                <validator type="in_range" min="0" exclude_min="true" max="1000" message="Give a number, above 0, at most 1000."/>
            </param>
            <param argument="--folds" type="integer" value="10" label="Folds" help="The number of folds in the cross-validation. With no more QCs than folds, each is left out in turn.">
                <validator type="in_range" min="2" max="1000" message="Give a whole number, at least 2, at most 1000."/>
            </param>
            <param argument="--robust" type="boolean" checked="true" label="Resist outlying QCs" help="Leave out QC values that are more than 3-fold and 5 robust SDs away from their neighbours."/>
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
        <data name="messages" format="txt" label="messages: qc-svr on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: qc-svr on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: qc-svr on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: qc-svr on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: qc-svr on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: qc-svr on ${on_string}">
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
                <param name="epsilon" value="0.025"/>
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
                    <has_text text="status_qc_svr"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;qc-svr&quot;"/>
                    <has_text text="&quot;epsilon&quot;: 0.025"/>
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
                    <has_text text="&quot;qc-svr&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="epsilon" value="0.025"/>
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

A support vector regression through a batch's QCs is that batch's drift. It ignores errors smaller than epsilon, and limits the pull of any one QC. A curve needs 5 QCs in the batch; with 3 or 4 a straight line is fitted, with 1 or 2 their median is used, and with none the batch's own median. The status column of the feature table names those batches.

**Needs** pooled QCs, injection order; can use batches.

**Use it when** batches have 8 or more QCs, the drift bends, and single QCs are off now and then.

**Avoid it when** batches have few QCs, or the drift is smaller than epsilon.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

For each feature and batch, with the QCs divided by their median, `t` the scaled injection
order, and `L` the median of all the study's QCs:

    f(t) = b + sum of beta[i] * exp(-gamma (t - t[i])^2)
    f    minimizes  |f|^2 / 2  +  C * sum of max(0, |y - f(t)| - epsilon)

    divide:    y'(t) = y(t) / f(t) * L
    subtract:  y'(t) = y(t) - f(t) + L

A saved model keeps `L`; a later batch's curve comes from its own QCs.

### **Departures from the original**

- The paper corrects one batch. Here each batch has its own curve, and all get one level.
- The grids of gamma and epsilon are peaknorm's own. QCs go to the folds in turn, not at random,
  so the result does not depend on the seed.
- A curve that reaches zero is replaced by a straight line or the median. A feature that
  subtraction would make negative is divided instead, and flagged.

### **Checked against**

R's `e1071::svm` on simulated data with missing values, at given settings and tuned alike: within 1e-5. The authors' code was not run. The noise ratio (SD of held-out replicates / SD between samples) fell on these public studies: lipids 0.841 to 0.352, plasma 0.557 to 0.521, heart 0.805 to 0.679, arabidopsis 0.880 to 0.712.
    ]]></help>
    <citations>
        <citation type="doi">10.1039/c5an01638j</citation>
        <expand macro="citation"/>
    </citations>
</tool>
