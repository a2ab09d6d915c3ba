<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_dilution" name="peaknorm Dilution and sample amount" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Remove differences in dilution or sample amount, where the features show them</description>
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
{ peaknorm run dilution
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
            <param argument="--always" type="boolean" checked="false" label="Always remove the estimated dilution" help="Divide every sample by its estimated dilution, whatever the evidence and the risk to real changes. Use it where you know that the samples differ in dilution."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs only the peak table; can use pooled QCs, design, internal standards. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="design"/>
            <expand macro="standards"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="design_by_name"/>
            <expand macro="categorical_by_name"/>
            <expand macro="standards_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: dilution on ${on_string}"/>
        <data name="factors_out" format="tabular" from_work_dir="out/factors.tsv" label="factors: dilution on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: dilution on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: dilution on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: dilution on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: dilution on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: dilution on ${on_string}">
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
                <param name="always" value="true"/>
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
                    <has_text text="status_dilution"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;dilution&quot;"/>
                    <has_text text="&quot;always&quot;: true"/>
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
                    <has_text text="&quot;dilution&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="always" value="true"/>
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

A more dilute sample is lower in every feature by the same factor. This method estimates that factor from the features that do not change together in correlated blocks, and removes it only where the data show dilution rather than biology. Where they do not, the table comes back as it was. Correct drift and batches first.

**Needs** only the peak table; can use pooled QCs, design, internal standards.

**Use it when** samples may differ in dilution or amount, as urine and tissue do, and none was measured.

**Avoid it when** the amount was measured (use `by-column`), or the whole profile differs between groups that you cannot name with `--design`. It needs 20 features and 6 samples.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **factors**: Each injection's estimated dilution, and the factor that was removed.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On natural logs, with `q[j, i]` feature `j` in injection `i`, less its median over the samples
and less the design's clear effects (p < 0.001, fading to 0.01):

    d[i]     = sum_j w[j] * q[j, i]           (outlying values count for less)
    y'[j, i] = y[j, i] - share[i] * d[i]

**The weights.** `c[j]` is the mean correlation of `q[j] - d` with the 5% of the features that
are most like it, and at least the lower quartile of all `c`. Then `w[j]` is proportional to
`1 / (c[j]^4 * SD[j])`. Features that change as a block are correlated, and lose their weight.

**The evidence in the study** for dilution is the share of features whose slope on the
injections' overall level is within half of the typical slope. It counts from 80% and in full
from 90%. Where the level's SD is over 0.25, which is more than biology usually gives, those
limits are 65% and 75%.

**The risk.** A change that is small beside the samples' spread, as 1.5-fold is in urine, forms
no visible block of features, and biases any estimate of dilution. So without `--design`, such a
change is planted in a tenth of the features up to 16 times, and `share` is lowered until at
most 3.5% of it is lost. With `--design`, the groups are protected and `share` is not lowered.

**The evidence in one injection.** If `d[i]` is over 1.6 times the scatter of that injection's
features about it, nearly all of them are off the same way. Its `share` then rises, to 1 at 2.4.

Internal standards and dilution series are left as they are. So is an injection that is over
10-fold off and also twice as far off as any sample that did not fail. In the table, `estimate`
is `exp(d)` and `factor` is what the injection was divided by. A saved model keeps the medians,
effects, weights and the study's share.

### **Checked against**

Against planted dilutions and fold changes in simulations, and against the osmolality of 183 urines (docs/accuracy.md).
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
