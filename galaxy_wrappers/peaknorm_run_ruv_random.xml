<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_ruv_random" name="peaknorm RUV-random" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Remove the variation that negative control features share, without needing sample groups</description>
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
{ peaknorm run ruv-random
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
            <param argument="--ridge" type="float" value="" optional="true" label="Ridge (lambda)" help="Larger values remove less. By default, it is chosen by maximum likelihood.">
                <validator type="in_range" min="0" message="Give a number, at least 0."/>
            </param>
            <param argument="--centre" type="boolean" checked="false" label="Centre the features first" help="The original method does not centre them. With centring, the result does not depend on the units."/>
            <param argument="--empirical-controls" type="select" label="Find control features from the data" help="In place of given controls, take the internal standards and the features that correlate most with their average, or that have the largest p-values for the design.">
                <option value="none" selected="true">none</option>
                <option value="correlation">correlation</option>
                <option value="p-value">p-value</option>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs control features; can use internal standards, design. A column with its usual name is found without being picked.">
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
        <data name="messages" format="txt" label="messages: ruv-random on ${on_string}"/>
        <data name="control_features_out" format="tabular" from_work_dir="out/control_features.tsv" label="control features: ruv-random on ${on_string}"/>
        <data name="removed_out" format="tabular" from_work_dir="out/removed.tsv" label="removed: ruv-random on ${on_string}"/>
        <data name="factors_out" format="tabular" from_work_dir="out/factors.tsv" label="factors: ruv-random on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: ruv-random on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: ruv-random on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: ruv-random on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: ruv-random on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: ruv-random on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="9">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <section name="method">
                <param name="components" value="3"/>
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
                    <has_text text="status_ruv_random"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;ruv-random&quot;"/>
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
                    <has_text text="&quot;ruv-random&quot;"/>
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
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

Negative controls are features that the biology of interest does not move, such as internal standards (`--controls internalStandard`). Their main patterns are taken as unwanted variation, and are regressed out of every feature with a ridge penalty. No groups are used, so the result suits clustering and PCA as well as tests. The provenance records lambda and the share of the controls' variance in each component, from which to choose `--components`.

**Needs** control features; can use internal standards, design.

**Use it when** there are no pooled QCs, and some features are known to carry only unwanted variation.

**Avoid it when** the controls respond to the biology, or the groups follow the unwanted variation: their difference is then removed with it. Standards alone cannot show unwanted biological variation, such as the dilution of urine.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **factors**: The factors of unwanted variation (W).
- **removed**: What was subtracted, in natural logs.
- **control features**: Which features served as controls.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On natural logs, with injections in rows, `Yc = U D V'` the SVD of the `nc` controls:

    W      = U D                            its first k columns
    Sigma  = va W W' + ve I                 va, ve minimize nc ln|Sigma| + tr(Sigma^-1 Yc Yc')
    lambda = ve / va
    Y'     = Y - W (W'W + lambda I)^-1 W'Y

Each feature's mean is then restored. A saved model keeps `V` and the coefficients, and needs
only the controls of a later injection.

### **Departures from the original**

- The original leaves each feature near zero. Here it keeps its level.
- Lambda is the exact optimum, where MetNorm stops a simplex search near it.
- The paper reads k from a scree plot. The default does so by rule, and adds one component for
  the level unless the features are centred.
- Missing values are allowed. One in a control is predicted from the other controls.
- Controls by p-value come from one pass, adjusted for the standards' first factor.

### **Checked against**

MetNorm on the paper's multi-site data (3 components, lambda 0.03), within 1e-6 after centring. There lambda is 0.03354 (MetNorm's search: 0.0336), and the paper's Table 2 holds: 0 samples and 4 metabolites misclassified once features are centred, as the original leaves them, against 44 and 13 unadjusted. Equations 3 to 5 in base R on simulated data, within 1e-6.
    ]]></help>
    <citations>
        <citation type="doi">10.1021/ac502439y</citation>
        <expand macro="citation"/>
    </citations>
</tool>
