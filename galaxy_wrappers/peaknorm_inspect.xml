<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_inspect" name="peaknorm Inspect" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Show what was read, what is wrong with the design, and which methods suit it</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_2428</edam_operation>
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
{ peaknorm inspect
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
    --out-text out/findings.txt
    #if $out_json
        --out-json out/details.json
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
        <section name="roles" title="Columns of your tables" expanded="true" help="A column with its usual name is found without being picked.">
            <expand macro="design"/>
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
            <expand macro="replicates"/>
            <expand macro="standards"/>
            <expand macro="controls"/>
            <expand macro="retention"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="design_by_name"/>
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
            <expand macro="categorical_by_name"/>
            <expand macro="replicates_by_name"/>
            <expand macro="standards_by_name"/>
            <expand macro="controls_by_name"/>
            <expand macro="retention_by_name"/>
            <expand macro="subject_by_name"/>
            <expand macro="time_by_name"/>
        </section>
        <section name="method" title="Settings" expanded="true">
            <param argument="--assay" type="text" optional="true" label="Assay" help="If the study holds merged assays or ion modes, the one to look at, such as pos.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--confirmatory" type="boolean" checked="false" label="Confirmatory study" help="Choose this if the study tests a stated hypothesis, or is a large cohort. The advice may then include methods that use the groups. Otherwise it keeps to conservative methods."/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--out-json" type="boolean" checked="false" label="Also give the findings as JSON" help="With each feature's effect."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: inspect on ${on_string}"/>
        <data name="details_out" format="json" from_work_dir="out/details.json" label="details: inspect on ${on_string}">
            <filter>out_json</filter>
        </data>
        <data name="findings_out" format="txt" from_work_dir="out/findings.txt" label="findings: inspect on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="out_json" value="true"/>
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <output name="findings_out">
                <assert_contents>
                    <has_text text="27 pooled QCs"/>
                </assert_contents>
            </output>
            <output name="details_out">
                <assert_contents>
                    <has_text text="&quot;M01&quot;"/>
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

Choose the biological design columns, to have the groups checked against batch and run order. Nothing is changed.

### **Outputs**

- **findings**: The study, its problems, and advice.
- **details**: The findings as JSON, with each feature's effect.
- **messages**: What was read, which columns were used, and every warning.
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
