<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_hruv" name="peaknorm hRUV" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Remove drift in each batch, then join the batches step by step through their replicates</description>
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
{ peaknorm run hruv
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
            <param argument="--smoother" type="select" label="Smoother" help="The robust curve through each batch's study samples that removes drift.">
                <option value="loess" selected="true">loess</option>
                <option value="line">line</option>
                <option value="none">none</option>
            </param>
            <param argument="--tree" type="select" label="Order of merging" help="Add one batch at a time (&quot;concatenating&quot;), or join neighbouring batches in pairs and then pairs of pairs (&quot;balanced&quot;).">
                <option value="concatenating" selected="true">concatenating</option>
                <option value="balanced">balanced</option>
            </param>
            <param argument="--components" type="integer" value="" optional="true" label="Number of components" help="How many factors to remove at each merge. The default is 5, or half the number of controls or of linking replicates if that is less. A merge with too few replicates uses fewer.">
                <validator type="in_range" min="1" message="Give a whole number, at least 1."/>
            </param>
            <param argument="--within-components" type="integer" value="" optional="true" label="Components in a batch" help="How many factors to remove with the replicates inside each batch. The default follows the same rule as for a merge, and 0 skips this step.">
                <validator type="in_range" min="0" message="Give a whole number, at least 0."/>
            </param>
            <param argument="--replicate-sets" type="select" label="Replicates" help="Which injections count as replicates: repeats of a study sample (&quot;specimens&quot;), the pooled QCs (&quot;pools&quot;), or both. The QCs form one replicate group.">
                <option value="specimens" selected="true">specimens</option>
                <option value="pools">pools</option>
                <option value="both">both</option>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs batches, injection order, replicates; can use pooled QCs, control features. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
            <expand macro="replicates"/>
            <expand macro="controls"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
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
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: hruv on ${on_string}"/>
        <data name="removed_out" format="tabular" from_work_dir="out/removed.tsv" label="removed: hruv on ${on_string}"/>
        <data name="factors_out" format="tabular" from_work_dir="out/factors.tsv" label="factors: hruv on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: hruv on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: hruv on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: hruv on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: hruv on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="components" value="2"/>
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
                    <has_text text="status_hruv"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;hruv&quot;"/>
                    <has_text text="&quot;components&quot;: 2"/>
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
                <param name="components" value="2"/>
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

hRUV is for long studies in which some samples are repeated inside each batch, and some in the next. A robust curve removes each batch's drift, and RUV-III removes what its own replicates show. The batches are then merged in run order, each time by RUV-III on the replicates that link the two sides. Without controls all features serve as controls, with a warning.

**Needs** batches, injection order, replicates; can use pooled QCs, control features.

**Use it when** the run was randomized and designed with replicates that link neighbouring batches.

**Avoid it when** few samples are repeated, or groups follow the run order. With many batches and no controls, each merge removes some biology: give fewer components, or use `ruv3`. Never judge the result by the replicates that were fitted.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **factors**: The factors of each batch and merge, 0 outside it.
- **removed**: What was subtracted, in natural logs.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On logs, in each batch, with `f` a robust loess (span 0.75, degree 2) or Huber line:

    y' = y - f(order) + median(y)

Then the step of `ruv3`, `Y' = Y - W alpha`, once in each batch and once at each merge.

### **Departures from the original**

- Unless you give the number of factors, the method stops before a factor that affects the
  controls less than 0.4 times as much as the average feature. Estimating such a factor from the
  controls would amplify their noise.
- A merge that no replicate spans uses the QCs or, without them, the medians, and warns.
- The curve ignores outlying samples, is flat beyond the first and last, and is replaced by a
  straight line or a median where there are few samples. A loess needs 15 values in the batch.
- Missing values are handled as in `ruv3`, where the original imputes them first.

### **Checked against**

One merge against the RUV-III equations in base R, within 1e-8, and the robust line against MASS::rlm, within 1e-5. On the authors' plasma data, with either half of the replicates held out, their SD as a share of the spread between samples falls from 0.61 and 0.53 to 0.53 and 0.48; without the step inside batches, to 0.50 and 0.44. `ruv3` with the QCs reaches 0.37 and 0.36 there. The hRUV package itself was not run.
    ]]></help>
    <citations>
        <citation type="doi">10.1038/s41467-021-25210-5</citation>
        <expand macro="citation"/>
    </citations>
</tool>
