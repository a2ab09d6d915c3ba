<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_ruv2" name="peaknorm RUV-2" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Test each feature for the design, adjusting for factors taken from negative controls</description>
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
{ peaknorm run ruv2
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
    --out-factors out/factors.tsv
    --out-removed out/removed.tsv
    --out-statistics out/statistics.tsv
    --out-control-features out/control_features.tsv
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
            <param argument="--components" type="integer" value="" optional="true" label="Number of components" help="How many factors to remove (k). By default, as many are removed as explain 95% of the controls' variance, up to half the number of controls and at most 10.">
                <validator type="in_range" min="1" message="Give a whole number, at least 1."/>
            </param>
            <param argument="--empirical-controls" type="select" label="Find control features from the data" help="In place of given controls, take the internal standards and the features that correlate most with their average, or that have the largest p-values for the design.">
                <option value="none" selected="true">none</option>
                <option value="correlation">correlation</option>
                <option value="p-value">p-value</option>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs design, control features; can use internal standards. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="design"/>
            <expand macro="standards"/>
            <expand macro="controls"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="design_by_name"/>
            <expand macro="categorical_by_name"/>
            <expand macro="standards_by_name"/>
            <expand macro="controls_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--control-share" type="float" value="0.3" label="Share of features to use as controls" help="The share of the features to use when controls are found from the data. With 0, only the internal standards are used.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--min-correlation" type="float" value="" optional="true" label="Minimum correlation" help="Instead of a share, use every feature whose correlation with the internal standards' average is above this.">
                <validator type="in_range" min="-1" max="1" message="Give a number, at least -1, at most 1."/>
            </param>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: ruv2 on ${on_string}"/>
        <data name="control_features_out" format="tabular" from_work_dir="out/control_features.tsv" label="control features: ruv2 on ${on_string}"/>
        <data name="statistics_out" format="tabular" from_work_dir="out/statistics.tsv" label="statistics: ruv2 on ${on_string}"/>
        <data name="removed_out" format="tabular" from_work_dir="out/removed.tsv" label="removed: ruv2 on ${on_string}"/>
        <data name="factors_out" format="tabular" from_work_dir="out/factors.tsv" label="factors: ruv2 on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: ruv2 on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: ruv2 on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: ruv2 on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: ruv2 on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: ruv2 on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="10">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <section name="method">
                <param name="components" value="3"/>
            </section>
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
                    <has_text text="status_ruv2"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;ruv2&quot;"/>
                    <has_text text="&quot;components&quot;: 3"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
                </assert_contents>
            </output>
            <output name="factors_out">
                <assert_contents>
                    <has_text_matching expression="\ninj003\t"/>
                </assert_contents>
            </output>
            <output name="model_out">
                <assert_contents>
                    <has_text text="&quot;format&quot;: &quot;peaknorm-model&quot;"/>
                    <has_text text="&quot;ruv2&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="components" value="3"/>
            </section>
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

The main patterns of the negative controls enter each feature's linear model beside the design. The result to use is the table `statistics`: for each term its effect in natural logs (`beta`), `t` and `p`; and for the whole design `F`, `p` and the Benjamini-Hochberg `q`. Use the corrected table only for plots, since testing it again gives p-values that are too small.

**Needs** design, control features; can use internal standards.

**Use it when** the aim is a list of changed features, and there are negative controls.

**Avoid it when** clustering or classification follows (use `ruv-random`), or the controls respond to the design. The tests take every injection as independent, so average repeat injections first.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **factors**: The factors of unwanted variation (W).
- **removed**: What was subtracted, in natural logs.
- **statistics**: Tests of the design for each feature.
- **control features**: Which features served as controls.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On natural logs, with injections in rows, `Yc = U D V'` the SVD of the centred controls:

    W  = U D                                its first k columns
    Y  = mean + X beta + W alpha + noise    by least squares
    Y' = Y - W alpha

A saved model keeps `V` and `alpha`, and needs only the controls of a later injection.

### **Departures from the original**

- The original gives only the statistics.
- Injections with no value in the design, such as QCs, are adjusted but stay out of the tests.
- Missing values are allowed, and each feature has its own degrees of freedom.

### **Checked against**

The R package on the multi-site data of De Livera et al. (6 components): beta, t and p within 1e-6. R's `lm` and `anova` on simulated data with missing values, within 1e-8.
    ]]></help>
    <citations>
        <citation type="doi">10.1093/biostatistics/kxr034</citation>
        <citation type="doi">10.1021/ac502439y</citation>
        <expand macro="citation"/>
    </citations>
</tool>
