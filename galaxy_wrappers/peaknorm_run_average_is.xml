<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_average_is" name="peaknorm Average of internal standards" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Divide each injection by the geometric mean of its internal standards</description>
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
{ peaknorm run average-is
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
            <param argument="--drop-standards" type="boolean" checked="false" label="Drop the internal standards" help="Leave the internal standards out of the result. Otherwise they stay, unchanged."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs internal standards. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="standards"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="standards_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="blank_label"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: average-is on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: average-is on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: average-is on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: average-is on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: average-is on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: average-is on ${on_string}">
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
                    <has_text text="status_average_is"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;average-is&quot;"/>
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
                    <has_text text="&quot;average-is&quot;"/>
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

Each injection is divided by one factor, which comes from all internal standards together (AIS). Their own noise averages out, so the result depends less on one compound than that of `single-is` does.

**Needs** internal standards.

**Use it when** there are several standards, and extraction or injection volume is the main error.

**Avoid it when** features drift in different ways, which one factor cannot follow.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On logs, with `S[j]` the standards and `m[j]` the mean of each over the study:

    y'[i] = y[i] - mean over j of (S[j, i] - m[j])

A saved model keeps `m`.

### **Departures from the original**

- Each feature keeps its level, where the paper leaves a log ratio.
- Each standard is measured from its own mean, so that a missing value in a strong standard does
  not move the average. An injection with no standard is unchanged. Both are reported.

### **Checked against**

Its formula, worked on small tables, and a planted injection volume.
    ]]></help>
    <citations>
        <citation type="doi">10.1021/ac502439y</citation>
        <expand macro="citation"/>
    </citations>
</tool>
