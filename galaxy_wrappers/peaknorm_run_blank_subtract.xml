<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_blank_subtract" name="peaknorm Subtract the blanks" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Subtract each feature's level in the blanks. Values that fall to zero or below become non-detects</description>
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
{ peaknorm run blank-subtract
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
    --out-background out/background.tsv
    --out-dropped-injections out/dropped_injections.tsv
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
            <param argument="--use-blanks" type="text" area="true" optional="true" label="Blanks to use" help="The ids of the blanks to use, or their labels in the sample table, such as &quot;extraction blank&quot;. By default, all blanks are used. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--statistic" type="select" label="Level of the blanks" help="Subtract the blanks' median, which resists one dirty blank, or their mean.">
                <option value="median" selected="true">median</option>
                <option value="mean">mean</option>
            </param>
            <param argument="--by-batch" type="boolean" checked="false" label="Use each batch's own blanks" help="Subtract from each batch the level of its own blanks. Every batch then needs one."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs only the peak table; can use batches, internal standards. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="standards"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="standards_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="blank_label"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: blank-subtract on ${on_string}"/>
        <data name="dropped_injections_out" format="tabular" from_work_dir="out/dropped_injections.tsv" label="dropped injections: blank-subtract on ${on_string}"/>
        <data name="background_out" format="tabular" from_work_dir="out/background.tsv" label="background: blank-subtract on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: blank-subtract on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: blank-subtract on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: blank-subtract on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: blank-subtract on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="statistic" value="median"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns min="2" max="139"/>
                </assert_contents>
            </output>
            <output name="sampleMetadata_out">
                <assert_contents>
                    <has_n_lines min="2" max="139"/>
                </assert_contents>
            </output>
            <output name="variableMetadata_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="8"/>
                    <has_text text="status_blank_subtract"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;blank-subtract&quot;"/>
                    <has_text text="&quot;statistic&quot;: &quot;median&quot;"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="statistic" value="median"/>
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

The background that solvents, tubes and extraction add is taken off every other injection. The blanks leave the table, so that nothing is subtracted twice or compared with them afterwards.

**Needs** only the peak table; can use batches, internal standards.

**Use it when** features that matter have a steady background, as palmitate does from plastics. Run it on raw values, after the blank ratio of `filter`. It is refused after a step that changed the samples but not the blanks.

**Avoid it when** a feature is mostly background: subtracting leaves noise, so drop it with `filter`. A blank has less ion suppression than a sample, so it may overstate the background.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **background**: What was subtracted from each feature.
- **dropped injections**: Injections that were dropped, and why.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

With `b[i]` the median or mean of feature `i` in the blanks, where a non-detect counts as zero:

    y'[i, j] = y[i, j] - b[i]      if that is above zero
    y'[i, j] = not detected        otherwise

A non-detect is a zero among intensities, and a missing value among logs.

### **Departures from the original**

- Nothing is subtracted from internal standards, which extraction blanks hold by design. They
  must be marked for that.
- A blank's value above the upper limit of quantification counts as the feature's highest.

### **Checked against**

The formula worked by hand, on intensities and on declared logs: within 1e-12.
    ]]></help>
    <citations>
        <citation type="doi">10.1007/s11306-018-1367-3</citation>
        <expand macro="citation"/>
    </citations>
</tool>
