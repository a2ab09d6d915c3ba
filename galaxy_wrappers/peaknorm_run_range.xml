<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_range" name="peaknorm Range scaling" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Centre each feature and divide it by its range</description>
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
{ peaknorm run range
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
            <param argument="--target" type="select" label="Target" help="What each batch is moved to. &quot;zero&quot; gives scores around 0, as for PCA. &quot;batch-pools&quot; gives the mean and spread of the batch's own pooled QCs, and &quot;study-pools&quot; those of all QCs. &quot;auto&quot; takes &quot;batch-pools&quot; if there are QCs, and otherwise &quot;zero&quot;.">
                <option value="auto" selected="true">auto</option>
                <option value="zero">zero</option>
                <option value="batch-pools">batch-pools</option>
                <option value="study-pools">study-pools</option>
            </param>
            <param argument="--per-batch" type="boolean" checked="true" label="Scale each batch separately" help="Take the mean and spread in each batch. Turn it off to treat the study as one batch, as after a batch correction."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs only the peak table; can use pooled QCs, batches. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: range on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: range on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: range on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: range on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: range on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: range on ${on_string}">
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
                    <has_text text="status_range"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;range&quot;"/>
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
                    <has_text text="&quot;range&quot;"/>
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

Each feature is measured against the distance from its lowest value to its highest, so all features weigh alike. The result can be negative, so its scale is recorded as `other`, and no correction can follow it.

**Needs** only the peak table; can use pooled QCs, batches.

**Use it when** the range of each feature is biological, as in a designed experiment.

**Avoid it when** there are outliers, since two values set the range; or when the batches hold different mixes of groups, unless `--per-batch` is off: a difference between batches is taken to be technical.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

For one feature, with `b` the samples and QCs of a batch and `q` the target's QCs:

    zero:   y' = (y - mean(b)) / (max(b) - min(b))
    QCs:    y' = (y - mean(b)) / (max(b) - min(b)) * (max(q) - min(q)) + mean(q)

Blanks are scaled too, but are not used to compute the scaling. A saved model keeps the
statistics of the study and of each batch, by name; a new batch is scaled by its own. A model
fitted without batches treats every later injection alike.

### **Departures from the original**

- With `batch-pools`, the textbook form, a shift between batches remains, and a warning says so.
  `study-pools` removes it.
- A feature with one value in a batch is scaled by the whole study's mean and spread. One with
  no spread is set to the target's level.
- Where the target's QCs give no level, the mean of the batch (`batch-pools`) or of the study is
  used instead. Where they give no spread, the median QC spread of the other batches is used, or
  else the study's spread. The status column names each case.
- A zero counts as a value, with a warning.

### **Checked against**

The formulas, written out with pandas, for each target on three batches with missing values: within 1e-12.
    ]]></help>
    <citations>
        <citation type="doi">10.1186/1471-2164-7-142</citation>
        <expand macro="citation"/>
    </citations>
</tool>
