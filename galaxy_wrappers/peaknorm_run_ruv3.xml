<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_ruv3" name="peaknorm RUV-III" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Learn unwanted variation from replicates, and remove it from each injection using control features</description>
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
{ peaknorm run ruv3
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
            <param argument="--components" type="integer" value="" optional="true" label="Number of components" help="How many factors to remove (k). The default is 5, or half the number of controls or of repeat injections if that is less.">
                <validator type="in_range" min="1" message="Give a whole number, at least 1."/>
            </param>
            <param argument="--replicate-sets" type="select" label="Replicates" help="Which injections count as replicates: repeats of a study sample (&quot;specimens&quot;), the pooled QCs (&quot;pools&quot;), or both. The QCs form one replicate group. With &quot;both&quot;, a study needs only one of the two kinds.">
                <option value="specimens">specimens</option>
                <option value="pools">pools</option>
                <option value="both" selected="true">both</option>
            </param>
            <param argument="--steady-controls" type="float" value="" optional="true" label="Share of the most stable features to use as controls" help="Add to the controls this share of the features, such as 0.05, and at least 10: those with the lowest RSD in the study samples. Less biology is then removed than with all features as controls.">
                <validator type="in_range" min="0" exclude_min="true" max="1" message="Give a number, above 0, at most 1."/>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs replicates or pooled QCs; can use control features. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="replicates"/>
            <expand macro="controls"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="replicates_by_name"/>
            <expand macro="controls_by_name"/>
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
        <data name="messages" format="txt" label="messages: ruv3 on ${on_string}"/>
        <data name="removed_out" format="tabular" from_work_dir="out/removed.tsv" label="removed: ruv3 on ${on_string}"/>
        <data name="factors_out" format="tabular" from_work_dir="out/factors.tsv" label="factors: ruv3 on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: ruv3 on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: ruv3 on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: ruv3 on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: ruv3 on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: ruv3 on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="8">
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
                    <has_text text="status_ruv3"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;ruv3&quot;"/>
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
                    <has_text text="&quot;ruv3&quot;"/>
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

Injections of one material differ only by unwanted variation, so their differences show how each feature responds to it. The negative controls then tell how much of it every injection has, and that is subtracted. The pooled QCs alone can be the replicates. Without controls all features serve as controls, with a warning; `--steady-controls` takes those that vary least instead.

**Needs** replicates or pooled QCs; can use control features.

**Use it when** samples or QCs were repeated across the batches, and there are negative controls. QCs alone show only what happens after pooling, and so say nothing of dilution or extraction.

**Avoid it when** replicates never span a batch, since they then say nothing of batch effects. Never judge the result by the replicates that were fitted.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **factors**: The factors of unwanted variation (W).
- **removed**: What was subtracted, in natural logs.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On centred natural logs, with injections in rows and `M` the replicate groups:

    R     = Y - M (M'M)^-1 M'Y              differences between replicates
    alpha = D V'                            the first k rows, where R = U D V'
    W     = Yc alpha_c' (alpha_c alpha_c')^-1
    Y'    = Y - W alpha

A saved model keeps the means and `alpha`, and needs only the controls of a later injection.

### **Departures from the original**

- Unless you give the number of factors, the method stops before a factor that affects the
  controls less than 0.4 times as much as the average feature. Estimating such a factor from the
  controls would amplify their noise. Steady controls often fail that test, so give
  `--components` with them.
- QCs count as one more replicate group by default.
- With QCs alone and `--steady-controls 0.05 --components 5`, this is close to pi-metaboqc's
  RUV-III. That also counts the internal standards as controls, and finds the factors in the
  controls alone, where the paper uses all features.
- Missing values are allowed. A feature's alpha comes from the replicates in which it was
  measured, and is shrunk if those are under half. A missing value in a control is predicted
  from the others.

### **Checked against**

The ruv package on the multi-site data of De Livera et al. (3 components), within 1e-6; the equations in base R on simulated data, within 1e-8. With QCs as the only replicates and all features as controls, pi-metaboqc 1.4 on the complete features of the devset study (5 components): within 1e-13. Used in that way, with the default components, it lowers the noise ratio (SD of held-out QCs / SD between samples) from 0.670 to 0.636 on fabry, 0.755 to 0.647 on prometis and 0.282 to 0.123 on devset, with a fold-change recovery of 0.94, 0.99 and 0.84 for planted log fold changes. With `--steady-controls 0.05 --components 3` the noise ratios are 0.718, 0.641 and 0.163, and fold-change recovery is 1.00 to 1.01.
    ]]></help>
    <citations>
        <citation type="doi">10.1093/nar/gkz433</citation>
        <expand macro="citation"/>
    </citations>
</tool>
