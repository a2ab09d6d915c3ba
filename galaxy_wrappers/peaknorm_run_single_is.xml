<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_single_is" name="peaknorm Single internal standard" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Divide by one internal standard, the same for all features or each feature's own</description>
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
{ peaknorm run single-is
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
            <param argument="--standard" type="text" optional="true" label="Standard to divide by" help="The id of one of the internal standards. If neither this nor a column is given, the most stable of the standards with the fewest missing values is used.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--standard-column" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Column of each feature's standard" help="A feature column that holds the id of each feature's own standard. Where it is empty, the standard above is used; without one, the feature stays unchanged. If neither is given, a column named standard is used, provided that it holds only ids of internal standards. Columns are listed once a feature table is chosen."/>
            <param argument="--drop-standards" type="boolean" checked="false" label="Drop the internal standards" help="Leave the internal standards out of the result. Otherwise they stay, unchanged."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs internal standards. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="standards"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <param argument="--standard-column" type="text" optional="true" label="Column of each feature's standard" help="As in the header of the variableMetadata.">
                <sanitizer sanitize="false"/>
            </param>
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
        <data name="messages" format="txt" label="messages: single-is on ${on_string}"/>
        <data name="matches_out" format="tabular" from_work_dir="out/matches.tsv" label="matches: single-is on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: single-is on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: single-is on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: single-is on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: single-is on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: single-is on ${on_string}">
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
                <param name="standard" value="IS1"/>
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
                    <has_text text="status_single_is"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;single-is&quot;"/>
                    <has_text text="&quot;standard&quot;: &quot;IS1&quot;"/>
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
                    <has_text text="&quot;single-is&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="standard" value="IS1"/>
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

The same amount of the standard was added to every sample, so a change in its signal is technical. Dividing by it removes whatever the standard and a feature have in common, and adds the standard's own noise to that feature. In a targeted panel or in lipidomics, a column can give each feature its labelled form, or the standard of its class.

**Needs** internal standards.

**Use it when** each compound or class has its own labelled standard, or only the injected amount varies.

**Avoid it when** one standard must serve chemically different features, or an analyte co-elutes with it and suppresses it (use `crmn`).

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **matches**: The standard of each feature.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

For each feature `y` and its standard `S`, in injection `i`:

    y'[i] = y[i] * median(S) / S[i]

A saved model keeps each feature's standard and `median(S)`. If a column named the standards, a
later study must have that column too.

### **Departures from the original**

- The result keeps the feature's level; the crmn package's `one` gives the bare ratio.
- Where the standard is missing from an injection, the mean log deviation of the other standards
  is used instead. With no standard at all, the injection is unchanged. Both are reported.

### **Checked against**

Its formula, worked on small tables, and a planted injection volume.
    ]]></help>
    <citations>
        <citation type="doi">10.1021/ac502439y</citation>
        <expand macro="citation"/>
    </citations>
</tool>
