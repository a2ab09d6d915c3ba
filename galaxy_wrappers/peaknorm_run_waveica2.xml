<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_waveica2" name="peaknorm WaveICA 2.0" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Split the run into time scales, and remove the components that follow the run order</description>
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
{ peaknorm run waveica2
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
            <param argument="--components" type="integer" value="" optional="true" label="Number of components" help="The number of independent components at each wavelet level (K). The default is 10, or as many as the table allows.">
                <validator type="in_range" min="1" message="Give a whole number, at least 1."/>
            </param>
            <param argument="--cutoff" type="float" value="0.1" label="Cutoff" help="A component is removed if a smooth curve over the injection order explains at least this share of it (adjusted R2).">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--design-p" type="float" value="0.05" label="P-value for the design" help="A component is kept if it is associated with the design at a p-value below this.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs injection order; can use design. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
            <expand macro="design"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
            <expand macro="design_by_name"/>
            <expand macro="categorical_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--alpha" type="float" value="0.0" label="Alpha" help="What the ICA makes independent, from the features' loadings (0) to the scores (1).">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: waveica2 on ${on_string}"/>
        <data name="removed_out" format="tabular" from_work_dir="out/removed.tsv" label="removed: waveica2 on ${on_string}"/>
        <data name="factors_out" format="tabular" from_work_dir="out/factors.tsv" label="factors: waveica2 on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: waveica2 on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: waveica2 on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: waveica2 on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: waveica2 on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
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
                    <has_text text="status_waveica2"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;waveica2&quot;"/>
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

This form of WaveICA needs no batch labels. Wavelets split each feature into time scales, each scale is factorized into independent components, and those that a smooth curve of the injection order explains are removed. That takes out drift as well as steps between batches.

**Needs** injection order; can use design.

**Use it when** the run was randomized, and its order is known but its batches are not.

**Avoid it when** groups follow the run order, or there are many short batches, which a smooth curve cannot follow.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **factors**: The removed components along the run.
- **removed**: What was subtracted, in natural logs.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On logs in run order, for each level `C` of a periodic Haar MODWT, as in `waveica`:

    C  ~ A B'                 SVD of the doubly centred C, rotated by JADE; means put back
    C' = C - sum a_j b_j'     over the j with adjusted R2 of b_j ~ s(order) >= cutoff

`s` is a thin plate regression spline of 10 terms, with its penalty chosen by GCV.

### **Departures from the original**

- The original adds each feature's mean a second time. Here each feature keeps its mean.
- It works on logs, so no intensity can turn negative. The wavelet is always Haar's.
- The smooth is over the rank of the order, as the wavelets are.
- For the fit, a missing value gets the mean of the 10 nearest values on each side. So does a
  failed injection, whose dip the wavelets would spread over its neighbours.
- Components that follow `--design` are kept, as in the first WaveICA.

### **Checked against**

The smooth's adjusted R2 against mgcv, within 1e-3; the rest is shared with `waveica`. The noise ratio (SD of held-out replicates / SD between samples) is 0.438, 0.480, 0.577 and 0.652 on the studies lipids, plasma, heart and arabidopsis (uncorrected 0.841, 0.557, 0.805, 0.880; the authors' package 0.438, 0.518, 0.576, 0.645). It was not compared with that package cell by cell.
    ]]></help>
    <citations>
        <citation type="doi">10.1007/s11306-021-01839-7</citation>
        <citation type="doi">10.1016/j.aca.2019.02.010</citation>
        <expand macro="citation"/>
    </citations>
</tool>
