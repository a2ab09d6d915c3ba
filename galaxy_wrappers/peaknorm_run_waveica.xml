<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_waveica" name="peaknorm WaveICA" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Split the run into time scales, and remove the components that differ between batches</description>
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
{ peaknorm run waveica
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
            <param argument="--components" type="integer" value="" optional="true" label="Number of components" help="The number of independent components at each wavelet level (K). The default is 20, or as many as the table allows.">
                <validator type="in_range" min="1" message="Give a whole number, at least 1."/>
            </param>
            <param argument="--batch-p" type="float" value="0.05" label="P-value for batch" help="A component is removed if it differs between batches at a p-value below this.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--design-p" type="float" value="0.05" label="P-value for the design" help="A component is kept if it is associated with the design at a p-value below this.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs batches; can use injection order, design. A column with its usual name is found without being picked.">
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
        <data name="messages" format="txt" label="messages: waveica on ${on_string}"/>
        <data name="removed_out" format="tabular" from_work_dir="out/removed.tsv" label="removed: waveica on ${on_string}"/>
        <data name="factors_out" format="tabular" from_work_dir="out/factors.tsv" label="factors: waveica on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: waveica on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: waveica on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: waveica on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: waveica on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="components" value="10"/>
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
                    <has_text text="status_waveica"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;waveica&quot;"/>
                    <has_text text="&quot;components&quot;: 10"/>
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
            <section name="method">
                <param name="components" value="10"/>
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

Technical variation changes slowly along the run, while biology in a randomized run changes from one injection to the next. Wavelets split each feature into time scales. At each scale the features are factorized into independent components, and those that differ between batches are removed, unless they also follow `--design`. No pooled QCs are needed.

**Needs** batches; can use injection order, design.

**Use it when** the study is large and randomized, and has batch labels but few or no QCs.

**Avoid it when** groups follow the run order, or the table has few features: with as many components as features, all slow variation is removed, biology included.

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

On logs in run order, for each of the floor(log2 n) details and the smooth of a periodic Haar
MODWT, with `C` the coefficients (features in rows):

    C  ~ A B'                 SVD of the doubly centred C, rotated by JADE; means put back
    C' = C - sum a_j b_j'     over the j whose b_j differs by batch (ANOVA) and not by design

The transform is then inverted.

### **Departures from the original**

- The original adds each feature's mean a second time. Here each feature keeps its mean.
- It works on logs, so no intensity can turn negative. The wavelet is always Haar's.
- Missing values are filled with the batch's median for the fit.
- Features that are constant or never measured stay out of the fit. In the original they enter
  the centring across features, and so change the components of all others.
- A failed injection is replaced by its neighbours' mean for the fit, and then corrected like
  them. In the original, the wavelets spread its dip over the injections around it.
- The design may have several columns and quantities. Injections without one stay out of its
  test.

### **Checked against**

The authors' package, after centring each feature: within 1e-6 on the cohort data of De Livera et al. (10 components), and 1e-12 on the lipids data of Fan et al. (20). The noise ratio (SD of held-out replicates / SD between samples) is 0.446, 0.487, 0.573 and 0.644 on the studies lipids, plasma, heart and arabidopsis (uncorrected 0.841, 0.557, 0.805, 0.880; the package 0.446, 0.511, 0.573, 0.645). Two departures explain plasma. With its failed injection in the fit we get 0.529, and with its six empty features added as constants too, the package's 0.511.
    ]]></help>
    <citations>
        <citation type="doi">10.1016/j.aca.2019.02.010</citation>
        <expand macro="citation"/>
    </citations>
</tool>
