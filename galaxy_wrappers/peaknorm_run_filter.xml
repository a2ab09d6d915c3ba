<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_filter" name="peaknorm Filter features" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Drop features by detection, QC RSD, D-ratio, blank ratio or linearity, and bad injections</description>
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
{ peaknorm run filter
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
    --out-statistics out/statistics.tsv
    --out-dropped out/dropped.tsv
    --out-dropped-injections out/dropped_injections.tsv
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
            <param argument="--min-detection" type="float" value="" optional="true" label="Minimum detection rate in samples" help="Keep features that are detected in at least this share of the samples, such as 0.8. If no limit at all is given, it is 0.5.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--min-group-detection" type="float" value="" optional="true" label="Minimum detection rate in a group" help="Keep features that are detected in at least this share of a group of the design, such as 0.8. This keeps a feature that only one group has.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--groups" type="select" label="Groups that must reach the detection rate" help="Whether any one group, or all groups, must reach that rate.">
                <option value="any" selected="true">any</option>
                <option value="all">all</option>
            </param>
            <param argument="--min-pool-detection" type="float" value="" optional="true" label="Minimum detection rate in QCs" help="Keep features that are detected in at least this share of the QCs, such as 0.7.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--max-pool-rsd" type="float" value="" optional="true" label="Maximum QC RSD" help="Keep features whose relative standard deviation in the QCs is at most this. Give 0.3 for 30%.">
                <validator type="in_range" min="0" exclude_min="true" max="3" message="Give a number, above 0, at most 3."/>
            </param>
            <param argument="--max-d-ratio" type="float" value="" optional="true" label="Maximum D-ratio" help="Keep features whose spread in the QCs is at most this share of their spread in the samples. Give 0.5 for 50%.">
                <validator type="in_range" min="0" exclude_min="true" max="3" message="Give a number, above 0, at most 3."/>
            </param>
            <param argument="--min-blank-ratio" type="float" value="" optional="true" label="Minimum ratio of samples to blanks" help="Keep features whose median in the samples, or in one group of the design, is at least this many times that in the blanks, such as 3.">
                <validator type="in_range" min="0" exclude_min="true" message="Give a number, above 0."/>
            </param>
            <param argument="--robust" type="boolean" checked="false" label="Robust RSD and D-ratio" help="Use the median and the scaled median absolute deviation in place of the mean and SD."/>
            <param argument="--min-linearity" type="float" value="" optional="true" label="Minimum correlation with dilution" help="Keep features whose intensity follows the strength of a QC dilution series with at least this Pearson correlation, such as 0.7.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--drop-duplicates" type="boolean" checked="false" label="Drop exact duplicates" help="Of features that have the same value in every injection, keep only the first by id."/>
            <param argument="--drop-failed" type="boolean" checked="false" label="Drop failed injections" help="Drop the QCs and samples that peaknorm identifies as failed injections."/>
            <param argument="--max-injection-missing" type="float" value="" optional="true" label="Maximum share of missing values in an injection" help="Drop the QCs and samples in which more than this share of the features is not detected, such as 0.5.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--drop-injections" type="text" area="true" optional="true" label="Injections to drop" help="The ids of injections to drop. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--drop-features" type="text" area="true" optional="true" label="Features to drop" help="The ids of features to drop. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--reason" type="text" value="named by the user" optional="true" label="Reason for dropping them" help="What is recorded for the injections and features that are named by id.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--flag-only" type="boolean" checked="false" label="Flag, and drop nothing" help="Keep everything, and write what would be dropped, and why, into the status columns of the feature and sample tables."/>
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
        <data name="messages" format="txt" label="messages: filter on ${on_string}"/>
        <data name="dropped_injections_out" format="tabular" from_work_dir="out/dropped_injections.tsv" label="dropped injections: filter on ${on_string}"/>
        <data name="dropped_out" format="tabular" from_work_dir="out/dropped.tsv" label="dropped: filter on ${on_string}"/>
        <data name="statistics_out" format="tabular" from_work_dir="out/statistics.tsv" label="statistics: filter on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: filter on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: filter on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: filter on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: filter on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: filter on ${on_string}">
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
                <param name="min_detection" value="0.8"/>
                <param name="min_blank_ratio" value="3.0"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines min="2" max="81"/>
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
                    <has_n_lines min="2" max="81"/>
                    <has_n_columns n="8"/>
                    <has_text text="status_filter"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;filter&quot;"/>
                    <has_text text="&quot;min_detection&quot;: 0.8"/>
                    <has_text text="&quot;min_blank_ratio&quot;: 3.0"/>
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
                    <has_text text="&quot;filter&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="min_detection" value="0.8"/>
                <param name="min_blank_ratio" value="3.0"/>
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

A feature is dropped if it fails any limit that is given, and the table `dropped` lists each limit that it failed. Injections are dropped first and listed in the table `dropped_injections`, and features are judged on those that remain. No value is changed.

**Needs** only the peak table; can use pooled QCs, design, internal standards.

**Use it when** features that cannot be trusted should be gone before statistics. Filter by detection and blanks first, and by RSD and D-ratio after drift and batch correction.

**Avoid it when** missing values were already imputed, since every feature then counts as detected. The RSD of QCs that a correction was fitted to is too low, so such a limit is lenient.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **statistics**: The metrics that each feature was judged by.
- **dropped**: Features that were dropped, and why.
- **dropped injections**: Injections that were dropped, and why.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

A missing value or a zero is not detected, unless it was above the upper limit of
quantification. The other metrics use the detected intensities of all batches:

    QC RSD      = sd(QCs) / mean(QCs)
    D-ratio     = sd(QCs) / sd(samples)
    blank ratio = median(samples) / median(blanks)
    linearity   = Pearson's r of each strength of the dilution series and its median intensity

A non-detect in a blank counts as zero. With a design, the blank ratio is that of the highest
group, if that is higher.

A saved model drops the same features from a later study, and judges that study's injections by
the same rules. It drops an injection that was named only if it has the same id and values.

### **Departures from the original**

- Internal standards are exempt from the D-ratio, the blank ratio and linearity, which they
  fail by design.
- A feature with too few values for its RSD or D-ratio is dropped. One that most blanks lack
  passes the blank ratio. One that is detected at fewer than 3 strengths has no linearity, and
  is kept with a remark.
- Failed QCs are left out of every metric. Conditioning injections and diluted QCs never count
  as QCs.
- The blank ratio is refused if earlier steps moved the samples' level more than 1.5-fold
  against the blanks, as dividing by weight does. After a smaller move, a warning counts the
  features that may pass or fail because of it.

### **Checked against**

Each metric and limit worked by hand, on intensities and on declared logs: within 1e-12.
    ]]></help>
    <citations>
        <citation type="doi">10.1007/s11306-018-1367-3</citation>
        <expand macro="citation"/>
    </citations>
</tool>
